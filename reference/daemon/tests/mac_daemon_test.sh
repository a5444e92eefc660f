#!/usr/bin/env bash
# babelref authenticates (RFC 8967), changes keys without losing a route, and never shows a key.
# shellcheck source=reference/daemon/tests/lib.sh
. "$(dirname "$0")/lib.sh"

secret=c0ffee00112233445566778899aabbccddeeff00112233445566778899c0ffee
old="old=hmac-sha256:$secret"
new="new=blake2s128:${secret/00/ff}"
# keys NODE KEY...
keys() { printf '%s\n' "${@:2}" >"$1.keys"; }
reload() { now at "$1" "$babelref" reload; }
counts() { reports "$1" ".interfaces[0].mac.counters | $2"; }
# refuses_discreetly MESSAGE COMMAND...
refuses_discreetly() {
  refuses "$@"
  [[ $("${@:2}" 2>&1) != *c0ffee* ]] || fail "${*:2} showed the key"
}
# Neighbours are slow to give up here, so that a busy machine loses no route.
write() { printf '%s\n' 'schema = 1' '[defaults]' 'hello-interval = "200ms"' 'update-interval = "20s"' 'k = 1' 'j = 16' "$@"; }

plug wire
write 'key-file = "a.keys"' >a.toml
write >b.toml
keys a "$old"
start a wire
start b wire "${b_announces[@]}"

echo "unsigned packets make no neighbour"
eventually counts a '.no_mac >= 5'
now reports a '.neighbours == [] and .routes == []'

echo "without verifying, they are accepted"
write 'key-file = "a.keys"' 'mac-verify = false' >a.toml && reload a
eventually has_route a "$via_b6"
now reports a '.neighbours[0].authenticated == false'

echo "the other end starts to sign, and both to verify"
keys b "$old"
write 'key-file = "b.keys"' 'mac-verify = false' >b.toml && reload b
for node in a b; do eventually reports $node '.neighbours[0].authenticated'; done
for node in a b; do write "key-file = \"$node.keys\"" >$node.toml && reload $node; done

echo "keys are rotated, and no packet fails"
failures() { for node in a b; do at $node "$babelref" status --json | jq -c '.interfaces[0].mac.counters | del(.authentic)'; done; }
more_packets() {
  for node in a b; do
    eventually counts $node ".authentic > 2 + $(at $node "$babelref" status --json | jq .interfaces[0].mac.counters.authentic)"
  done
}
more_packets
before=$(failures)
keys a "$old" "$new" && reload a && more_packets
keys b "$new" && reload b && more_packets
keys a "$new" && reload a && more_packets
[ "$(failures)" = "$before" ] || fail "the counters went from $before to $(failures)"
now has_route a "$via_b6"
now reports a '.interfaces[0].mac | .verify and .keys == [{name: "new", algorithm: "blake2s128"}]'
now reports a '.neighbours[0].rtt_samples > 0'

echo "a bad key file is refused, and the old keys stay in force"
keys a "$new" "${old}0"
refuses_discreetly "interface wire: a.keys: line 2: the key has an odd number" ip netns exec a "$babelref" reload
rm a.keys
refuses_discreetly "a.keys" ip netns exec a "$babelref" reload
more_packets

echo "a key in the wrong place is not shown"
refuses_discreetly "[hidden]" "$babelref" --check wire --key-file "$old"
refuses_discreetly "[hidden]" "$babelref" --check wire --key-file "$secret"
keys a "$old"
refuses_discreetly "a.keys:1" "$babelref" --check wire --config a.keys
refuses "needs the name of a file" "$babelref" --check wire --key-file ""
write 'keys = ["old"]' >c.toml
refuses "no key-file" "$babelref" --check wire --config c.toml
write 'key-file = "a.keys"' "keys = [\"old\", \"$new\"]" >c.toml
refuses_discreetly "number 2 in keys" "$babelref" --check wire --config c.toml

echo "with different keys, the neighbours part"
reload a
eventually lacks_route a "$via_b6"
now counts a '.wrong_mac > 0'
[[ $(cat a.log b.log && at a "$babelref" status && at a "$babelref" status --json) != *c0ffee* ]] || fail "a key was shown"

echo "--key-file needs no other file to reload"
stop a
ip netns exec a "$babelref" wire --key-file a.keys 2>>a.log &
pid[a]=$!
eventually counts a '.wrong_mac > 0'
keys a "$new" && reload a
eventually reports a '.neighbours[0].authenticated'
stop a
