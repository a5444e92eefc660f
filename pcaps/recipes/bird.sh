#!/usr/bin/env bash
# Two BIRD routers meet and exchange routes.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

targets=(bird)
pair
start a
start b
stop_after 60
