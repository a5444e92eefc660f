#!/usr/bin/env bash
# Certifies each target, and compares the time that passed on its clock with the time on the wall.
set -euo pipefail
# shellcheck source=scripts/bench.sh
. "$(dirname "$0")/../../../scripts/bench.sh"

# measure LABEL GOAL ARGUMENT...
measure() {
  local protocol wall
  "$top/run.sh" certify "${@:3}" --clock virtual --out "$work/$1" >/dev/null || true # The verdicts do not matter.
  jq -e .complete "$work/$1"/*/report.json >/dev/null || die "could not certify $1"
  read -r protocol wall < <(jq -r '"\(.protocol_seconds) \(.wall_seconds)"' "$work/$1"/*/report.json)
  ratio "seconds, protocol / wall, $1" "$protocol" "$wall" '>=' "$2"
}

hash go jq || die "this needs Go and jq, which ./test.sh installs"
speakers=$top/conformance/certify/tests/speakers
go build -o "$work/speaker" "$speakers/speaker.go"
"$top/conformance/certify/bench/static-babelref.sh"

measure babeld 2500 babeld
measure bird 2500 bird
measure frr 1500 frr
measure "static babelref" 500 babelref --binary "$top/build/static/babelref"
measure "Go speaker" 500 "$speakers/speaker.toml" --binary "$work/speaker"
all_targets_met
