#!/usr/bin/env bash
# The diamond with a fifth router, e, behind a. Routers b and e run without the RTT extension, and the far
# links lose packets. Routes must still cross all of them, and a must still avoid the far path through c.

# shellcheck source=netns-scripts/lib.sh
. "$(dirname "$0")/lib.sh"

routers a b c d e
link a b 1
link b d 1
link a c 110 10 1
link c d 110 10 1
link e a 5

start a
start c
start d
start e --no-timestamps
expect_route e d a 120
expect_ping e d 410 600

start b --no-timestamps
expect_route e b a 120
expect_ping e b 12 100
measure_rtt a c d || exit 0
expect_route a d b 120
expect_ping e d 14 100
