#!/usr/bin/env bash
# babeld announces an IPv4 route over a link that has no IPv4 address (RFC 9229).

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

babeld_with "default v4-via-v6 true" "redistribute ip 192.0.2.0/24 eq 24 allow"
pair
ip -n b route add 192.0.2.0/24 dev lo proto static
start a
start b
stop_after 30
