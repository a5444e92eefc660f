#!/usr/bin/env bash
# babeld announces a route for packets from one prefix only (RFC 9079).

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

babeld_with "redistribute ip 2001:db8:99::/48 eq 48 src-prefix 2001:db8:5::/48 allow"
pair
ip -n b route add 2001:db8:99::/48 dev lo proto static
start a
start b
stop_after 30
