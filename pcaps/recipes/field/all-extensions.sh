#!/usr/bin/env bash
# All sign, but d with another key. a passes b's source-specific route and its v4-via-v6 one on to c.

# shellcheck source=pcaps/recipes/lib.sh
. "$(dirname "$0")/../lib.sh"

with_key() {
  babeld_with "key id k type hmac-sha256 value $(printf '%064d' "$1")" "default key k" "default v4-via-v6 true" \
    "redistribute ip 192.0.2.0/24 eq 24 allow" "redistribute ip 2001:db8:99::/48 eq 48 src-prefix 2001:db8:5::/48 allow"
}

with_key 2
mv /run/babeld.toml /run/stranger.toml
with_key 1
targets=(/run/babeld.toml /run/babeld.toml /run/babeld.toml /run/stranger.toml)
routers a b c d
for other in b c d; do
  link a $other 1
  ip -n a address flush dev to-$other
  ip -n a address add fe80::a/64 dev to-$other
  ip -n $other address flush dev to-a
  ip -n $other address add fe80::$other/64 dev to-a
done
record a any
ip -n b route add 192.0.2.0/24 dev lo proto static
ip -n b route add 2001:db8:99::/48 dev lo proto static
for name in a b c d; do start $name; done
stop_after 50
