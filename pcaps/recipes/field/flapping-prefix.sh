#!/usr/bin/env bash
# The link from b to c goes down every 40 s. Recorded at a, which sees only c's prefix come and go.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

targets=(babeld)
routers a b c
link a b 5
link b c 5
record a to-b
start a
start b
start c
for _ in {1..3}; do
  sleep 35
  ip -n b link set to-c down
  sleep 5
  ip -n b link set to-c up
done
stop_after 5
