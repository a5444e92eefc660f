#!/usr/bin/env bash
# a is BIRD with an old key and a new one. b is babeld, which is restarted to go from the one to the other.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

old=$(printf '%064d' 1) new=$(printf '%064d' 2)
passwords="authentication mac; password $old { algorithm hmac sha256; }; password $new { algorithm blake2s128; };"
sed "/^  interface /a $passwords" "$recipes/../../conformance/targets/bird.toml" >/run/bird.toml
babeld_with "key id k type hmac-sha256 value $old" "default key k"
targets=(/run/bird.toml /run/babeld.toml)
pair
start a
start b
sleep 20
kill "${process[b]}"
wait "${process[b]}" || true
babeld_with "key id k type blake2s128 value $new" "default key k"
start b
stop_after 25
