#!/usr/bin/env bash
# Figure 1 of RFC 9616, recorded on both links of a. The slow path to d comes up first.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

targets=(babeld)
routers a b c d
link a b 1
link b d 1
link a c 110
link c d 110
record a any
start a
start c
start d
expect_route a d c 90
sleep 20
start b
expect_route a d b 120
stop_after 40
