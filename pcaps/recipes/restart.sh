#!/usr/bin/env bash
# b loses power, and comes back with another clock.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

targets=(babeld)
pair
start a
start_with_clock b 2000
sleep 40
kill -KILL "${process[b]}"
wait "${process[b]}" 2>/dev/null || true
sleep 3
start_with_clock b 1900
stop_after 45
