#!/usr/bin/env bash
# CPU time and memory to learn IPv6 routes from one neighbour and install them: babelref beside babeld and
# BIRD at 100,000 routes, the median of ROUNDS (5) rounds, and babelref alone at a million.
# Then the same three with MAC authentication, under each algorithm. It needs a build with tests, for feed_routes.

# shellcheck source=netns-scripts/lib.sh
. "$(dirname "$0")/../../../netns-scripts/lib.sh"

secret=000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f
shipped=$(dirname "$0")/../../../conformance/targets

# with_key TARGET ALGORITHM: prints the name of a target file whose sections for that key are always on.
with_key() {
  local flag=hmac_sha256
  [ "$2" = hmac-sha256 ] || flag=blake2s
  sed -E -e "s/\{\{[#/](mac|keys|$flag)\}\}//g; s/\{\{hex\}\}/$secret/; s/\{\{id\}\}/1/" \
    -e "s|^binary = \\[\"babelref|binary = [\"$(realpath "$(dirname "$BABELSPEC")")/babelref|" "$shipped/$1.toml" >"/run/$1-$2.toml"
  echo "/run/$1-$2.toml"
}

# measure TARGET ROUTES [ALGORITHM]: prints seconds and bytes a route.
measure() {
  local name=r$BASHPID daemon
  targets=("$1")
  [ -z "${3-}" ] || targets=("$(with_key "$1" "$3")")
  routers "$name"
  ip link add "$name" up type veth peer name wire netns "$name"
  ip address add fe80::feed/64 dev "$name" nodad
  ip -n "$name" link set wire up
  interfaces[$name]=wire
  start "$name" >/dev/null
  until [[ $(ss -N "$name" -Hulpn 'sport = 6696') =~ pid=([0-9]+) ]]; do check_daemons && sleep 0.2; done
  daemon=${BASH_REMATCH[1]}
  "$(dirname "$BABELSPEC")/bench/feed_routes" "$name" fe80::feed "$daemon" "$2" ${3:+"$3:$secret"}
  kill -KILL "${process[$name]}"
  wait "${process[$name]}" 2>/dev/null || true
  ip link delete "$name"
  ip netns delete "$name"
}

# median FILE COLUMN
median() { cut -d' ' -f"$2" "/run/$1" | sort -n | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'; }
ratio() { awk -v a="$1" -v b="$2" 'BEGIN { printf "%.2f", a / b }'; }

for ((round = 0; round < ${ROUNDS:-5}; round++)); do
  for mac in "" hmac-sha256 blake2s128; do
    for kind in babelref bird babeld; do (measure "$kind" 100000 "$mac" >>"/run/$kind${mac:+-$mac}"); done
  done
done
(measure babelref 1000000 >/run/babelref-million)

for kind in {babelref,bird,babeld}{,-hmac-sha256,-blake2s128} babelref-million; do
  printf '%-21s %7s s of CPU %5s bytes a route\n' "$kind" "$(median "$kind" 1)" "$(median "$kind" 2)"
done
echo "CPU against BIRD: $(ratio "$(median babelref 1)" "$(median bird 1)")"
for mac in hmac-sha256 blake2s128; do
  for kind in bird babeld; do
    echo "CPU with $mac against $kind: $(ratio "$(median "babelref-$mac" 1)" "$(median "$kind-$mac" 1)")"
  done
done
echo "Memory against babeld: $(ratio "$(median babelref 2)" "$(median babeld 2)")"
echo "CPU for ten times the routes: $(ratio "$(median babelref-million 1)" "$(median babelref 1)") times"
