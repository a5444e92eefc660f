#!/usr/bin/env bash
# b announces a source-specific route to a, which is FRR and does not know RFC 9079.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

babeld_with "redistribute ip 2001:db8:99::/48 eq 48 src-prefix 2001:db8:5::/48 allow"
targets=(frr /run/babeld.toml babeld)
routers a b c
link a b 5
link a c 5
record a any
ip -n b route add 2001:db8:99::/48 dev lo proto static
start a
start b
start c
stop_after 70
