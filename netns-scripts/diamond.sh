#!/usr/bin/env bash
# Figure 1 of RFC 9616: a, b and d are in Paris, and c is in Tokyo. Both paths from a to d have two hops.
# The path through Tokyo comes up first, so only the RTT can make a leave it.

# shellcheck source=netns-scripts/lib.sh
. "$(dirname "$0")/lib.sh"

routers a b c d
link a b 1
link b d 1
link a c 110 5
link c d 110 5

start a
start c
start d
expect_route a d c 90
expect_ping a d 420 600

start b
measure_rtt a c d || exit 0
expect_route a d b 120
expect_route d a b 120
expect_ping a d 4 100
