#!/usr/bin/env bash
# c, behind b, has the router-id of a. Recorded at a, which shows c only through b.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

targets=(babeld)
routers a b c
link a b 5
link b c 5
record a to-b
ip -n c route add 2001:db8:33::/48 dev lo proto static
number[c]=1
start a
start b
start c --announce 2001:db8:33::/48
stop_after 100
