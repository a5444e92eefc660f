#!/usr/bin/env bash
# Both have the key, but each sends its unicast to a wrong MAC address.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

babeld_with "key id k type hmac-sha256 value $(printf '%064d' 1)" "default key k"
pair
sleep 2
link_local() { ip -n "$1" -br -6 address show "$2" | grep -o 'fe80[^/]*'; }
ip -n b neighbour replace "$(link_local a to-b)" lladdr 02:00:00:00:00:99 dev to-a nud permanent
ip -n a neighbour replace "$(link_local b to-a)" lladdr 02:00:00:00:00:98 dev to-b nud permanent
start a
start b
stop_after 40
