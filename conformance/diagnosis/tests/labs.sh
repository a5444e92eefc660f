#!/usr/bin/env bash
# Plays each scenario of labs/, and checks that replay gives the diagnoses that its second line names.
# Usage: labs.sh [SEEDS [TARGET...]]   By default 20 seeds of the reference.
set -euo pipefail
here=$(dirname "$0")
babelspec=${BABELSPEC:-$here/../../../build/babelspec}
seeds=${1:-20}
targets=("${@:2}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

status=0
for target in "${targets[@]:-reference}"; do
  has_rtt=yes
  [ "$target" = reference ] || "$babelspec" start "$target" --features | grep -x rtt >/dev/null || has_rtt=
  for scenario in "$here"/labs/*.toml; do
    expected=$(sed -n '2s/^# Diagnoses: //p' "$scenario")
    [[ $has_rtt || ! $expected =~ rtt|timestamps|oscillation ]] || expected=none
    right=0
    for ((seed = 1; seed <= seeds; seed++)); do
      "$babelspec" lab "$scenario" --nodes "$target" --seed "$seed" --out "$work" >"$work/log" 2>&1 ||
        [ $? = 1 ] || { cat "$work/log" && exit 2; }
      found=$({ "$babelspec" replay "$work/main.pcapng" --json || true; } |
        sed -n '/^  "diagnoses"/,/^  "remarks"/s/^ *{"id":"\([^"]*\)".*/\1/p' | sort -u | paste -sd ' ')
      if [ "${found:-none}" = "$expected" ]; then
        right=$((right + 1))
      else
        echo "  $target, ${scenario##*/}, seed $seed: expected $expected, got ${found:-none}"
        status=1
      fi
    done
    printf '%-10s %-24s %3d of %d give %s\n' "$target" "${scenario##*/}" "$right" "$seeds" "$expected"
  done
done
exit $status
