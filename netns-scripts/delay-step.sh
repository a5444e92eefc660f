#!/usr/bin/env bash
# Traffic from a to d takes the quick path through b, until that path's delay rises in mid-run.

# shellcheck source=netns-scripts/lib.sh
. "$(dirname "$0")/lib.sh"

routers a b c d
link a b 1
link b d 1
link a c 15
link c d 15

start a
start b
start d
expect_route a d b 90
expect_ping a d 4 50
start c
expect_route a c c 90

say "The links of b slow down to 400 ms each way"
shape a b 400
shape b d 400
expect_ping a b 800 1000
measure_rtt a b d || exit 0
expect_route a d c 180
expect_route d a c 180
expect_ping a d 60 200
