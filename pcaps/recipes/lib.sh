# shellcheck shell=bash
# What the recipes add to the vocabulary of netns-scripts/. Each writes NAME.pcap into $OUT, by default pcaps/.

# shellcheck source=netns-scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../netns-scripts/lib.sh"

recipes=$(dirname "${BASH_SOURCE[0]}")
folder=$recipes/..
[ "$(basename "$(dirname "$(realpath "$0")")")" != field ] || folder+=/field
recording=${OUT:-$folder}/$(basename "$0" .sh)
declare -A recorder=()

# record ROUTER INTERFACE [SUFFIX]: the suffix tells a second recording from the first.
record() {
  local name=${3-}.pcap tries
  ip netns exec "$1" tcpdump -Z root -U --immediate-mode -i "$2" -w - udp port 6696 >"/run/recording$name" 2>"/run/log$name" &
  recorder[$name]=$!
  for ((tries = 0; tries < 100; tries++)); do
    grep -qs listening "/run/log$name" && return
    sleep 0.1
  done
  die "tcpdump did not start: $(cat "/run/log$name")"
}

# stop_after SECONDS
stop_after() {
  sleep "$1"
  check_daemons
  local name
  for name in "${!recorder[@]}"; do
    kill "${recorder[$name]}"
    wait "${recorder[$name]}" || true
    cp "/run/recording$name" "$recording$name"
    say "Wrote $recording$name"
  done
}

# Routers a and b, 20 ms apart each way, recorded at a.
pair() {
  routers a b
  link a b 20
  record a to-b
}

# start_with_clock ROUTER SECONDS: its timestamps start near this value. They wrap at 4295.
start_with_clock() {
  local uptime
  read -r uptime _ </proc/uptime
  # A time namespace's clock may not be negative, and 125 wraps are 536871 s.
  local offset=$(($2 - ${uptime%.*} + 536871))
  printf '#!/bin/sh\nexec unshare --time --monotonic %d --fork --kill-child "%s" "$@"\n' "$offset" "$BABELSPEC" >"/run/$1.clock"
  chmod +x "/run/$1.clock"
  BABELSPEC=/run/$1.clock start "$1"
}

# babeld_with LINE...: every router is babeld, with these lines at the top of its configuration.
babeld_with() {
  printf '%s\n' "$@" | sed '/^router-id/r /dev/stdin' "$recipes/../../conformance/targets/babeld.toml" >/run/babeld.toml
  targets=(/run/babeld.toml)
}
