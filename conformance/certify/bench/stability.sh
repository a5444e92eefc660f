#!/usr/bin/env bash
# Lists the cases whose verdict depends on the seed or on the clock, and exits 1 if there are any.
#
#   stability.sh OUT TARGET...
#
# Each target is certified with seeds 1 to 10 on the virtual clock, then on the real one. Finished runs in
# OUT are reused. Cases that are too long for the real clock are compared across seeds only.
set -euo pipefail
[ $# -ge 2 ] || { echo "usage: $0 OUT TARGET..." >&2 && exit 2; }
out=$1
shift
babelspec=${BABELSPEC:-$(dirname "$0")/../../../build/babelspec}

# run FOLDER ARGUMENT...
run() {
  local folder=$1
  shift
  jq -e .complete "$folder"/*/report.json >/dev/null 2>&1 && return
  "$babelspec" certify "$@" --out "$folder" | tail -n 2 | head -n 1 >&2 || true
  jq -e .complete "$folder"/*/report.json >/dev/null || exit 2
}

status=0
for target in "$@"; do
  runs=$out/$(basename "$target")
  for seed in $(seq 10); do run "$runs/seed-$seed" "$target" --seed "$seed"; done
  run "$runs/real" "$target" --clock real
  differences=$(jq -rs '
    [.[] | (if .clock == "real" then "real" else "seed \(.seed)" end) as $run | .cases[]
     | select($run != "real" or .verdict != "skip" or (.message | test("clock") | not)) | {id, verdict, $run}]
    | group_by(.id)[] | select(map(.verdict) | unique | length > 1)
    | "\(.[0].id): " + (group_by(.verdict) | map("\(.[0].verdict) (\(map(.run) | join(", ")))") | join("; "))
  ' "$runs"/*/*/report.json)
  echo "$target: ${differences:+$'\n'}${differences:-every verdict is the same}"
  [ -z "$differences" ] || status=1
done
exit "$status"
