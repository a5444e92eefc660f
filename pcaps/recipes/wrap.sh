#!/usr/bin/env bash
# The timestamps of a wrap after about 25 s, and those of b after about 45 s.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

targets=(babeld)
pair
start_with_clock a 4270
start_with_clock b 4250
stop_after 75
