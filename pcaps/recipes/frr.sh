#!/usr/bin/env bash
# Two FRR routers meet and exchange routes.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

targets=(frr)
pair
start a
start b
stop_after 60
