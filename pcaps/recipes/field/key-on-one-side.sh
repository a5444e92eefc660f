#!/usr/bin/env bash
# Only a has a key.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

babeld_with "key id k type hmac-sha256 value $(printf '%064d' 1)" "default key k"
pair
start a
target[b]=babeld
start b
stop_after 40
