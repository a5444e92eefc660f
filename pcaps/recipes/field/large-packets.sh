#!/usr/bin/env bash
# a's MTU is lower than b's, whose routes fill two packets. Recorded at both ends.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

babeld_with "redistribute ip 2001:db8:99::/48 ge 64 allow"
pair
record b to-a -at-b
ip -n a link set to-b mtu 1280
for n in {1..130}; do echo "route add 2001:db8:99:$n::/64 dev lo proto static"; done | ip -n b -batch -
start a
start b
stop_after 110
