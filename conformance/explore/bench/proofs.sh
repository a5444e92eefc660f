#!/usr/bin/env bash
# usage: proofs.sh [lawful] [planted]
# lawful: the reference and its lawful variants give no finding in over 100,000 conversations.
# planted: how many of the suite's planted faults 1,000 conversations find, and how short those become.
set -euo pipefail
# shellcheck source=scripts/bench.sh
. "$(dirname "$0")/../../../scripts/bench.sh"

seed=${SEED:-1}
hunt=$top/build/babelspec-hunt
cmake --build "$top/build" --target babelspec-hunt >/dev/null || die "run ./test.sh first"
echo "seed $seed"

lawful() {
  "$hunt" lawful "$seed" 6700 </dev/null >"$work/lawful"
  awk -F '\t' '$2 != "nothing"' "$work/lawful"
  ratio "routers with no finding / routers" "$(grep -c 'nothing$' "$work/lawful")" "$(wc -l <"$work/lawful")" '>=' 1
}

planted() {
  local found
  "$hunt" planted "$seed" 1000 <"$top/conformance/explore/bench/out-of-reach.txt" >"$work/planted"
  awk -F '\t' 'NF < 4 { print "missed: " $1 }' "$work/planted" | sort
  found=$(awk -F '\t' 'NF >= 4' "$work/planted" | wc -l)
  ratio "faults found / within reach" "$found" "$(wc -l <"$work/planted")" '>=' 0.9
  ratio "shrunk to 10 steps or fewer / found" "$(awk -F '\t' 'NF >= 4 && $3 <= 10' "$work/planted" | wc -l)" "$found"
}

[ $# -gt 0 ] || set -- lawful planted
for part; do
  case $part in
    lawful) lawful ;;
    planted) planted ;;
    *) die "give lawful or planted" ;;
  esac
done
all_targets_met
