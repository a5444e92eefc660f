#!/usr/bin/env bash
# How fast explore goes on babeld and BIRD, and whether its memory grows.
# Their known bugs are shrunk early in a run, so the speed is that of what a long run adds to a short one.
set -euo pipefail
# shellcheck source=scripts/bench.sh
. "$(dirname "$0")/../../../scripts/bench.sh"

short=${SHORT:-500} long=${LONG:-2000}

# search TARGET CONVERSATIONS: prints the protocol seconds, the wall seconds and the peak memory in KiB.
search() {
  /usr/bin/time -q -o "$work/memory" -f %M "$top/build/babelspec" explore "$1" --conversations "$2" --clock virtual \
    --out "$work/out" >/dev/null 2>&1 || true # The verdicts do not matter.
  jq -e .complete "$work/out/$1/report.json" >/dev/null || die "could not explore $1"
  jq -r --arg memory "$(<"$work/memory")" '"\(.protocol_seconds) \(.wall_seconds) \($memory)"' "$work/out/$1/report.json"
}

hash jq /usr/bin/time || die "this needs jq and GNU time, which ./test.sh installs"
[ $# -gt 0 ] || set -- babeld bird
for target; do
  "$top/run.sh" explore "$target" --conversations 0 >/dev/null 2>&1 || true # Builds, and provides the daemon.
  read -r protocol1 wall1 memory1 < <(search "$target" "$short")
  read -r protocol2 wall2 memory2 < <(search "$target" "$long")
  wall=$(jq -n "$wall2 - $wall1")
  ratio "seconds, protocol / wall, $target" "$(jq -n "$protocol2 - $protocol1")" "$wall" '>=' 2000
  ratio "conversations / seconds, $target" $((long - short)) "$wall" '>=' 15
  ratio "the same in the short run, with its shrinking" "$short" "$wall1"
  ratio "KiB, long run / short run, $target" "$memory2" "$memory1" '<=' 1.25
done
all_targets_met
