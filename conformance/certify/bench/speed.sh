#!/usr/bin/env bash
# Certifies each daemon, and compares the time that passed on its clock with the time on the wall.
set -euo pipefail
# shellcheck source=scripts/bench.sh
. "$(dirname "$0")/../../../scripts/bench.sh"

for goal in babeld:1000 bird:1000 frr:100; do
  target=${goal%:*}
  "$top/run.sh" certify "$target" --out "$work" >/dev/null || [ $? = 1 ] || die "could not certify $target"
  read -r protocol wall < <(jq -r '"\(.protocol_seconds) \(.wall_seconds)"' "$work/$target/report.json")
  ratio "seconds, protocol / wall, $target" "$protocol" "$wall" '>=' "${goal#*:}"
done
all_targets_met
