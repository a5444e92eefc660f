#!/usr/bin/env bash
# Two babeld routers authenticate their packets (RFC 8967).

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/lib.sh"

babeld_with "key id k type hmac-sha256 value $(printf '%064d' 1)" "default key k"
pair
start a
start b
stop_after 30
