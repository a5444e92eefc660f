#!/usr/bin/env bash
# Measures how many branches of the codec and the router their tests and the fuzzing corpus take, and fails
# below the goals. build/coverage/html/index.html shows what is missed.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/instrumented.sh
. scripts/instrumented.sh

folder=build/coverage
tests=(wire_test wire_properties router_test router_properties network_properties corpus_test)

configure_with_clang $folder '-fprofile-instr-generate -fcoverage-mapping' -DBABELSPEC_DISSECTOR=OFF
build_in $folder "${tests[@]}"
rm -rf $folder/profiles
objects=()
for test in "${tests[@]}"; do
  LLVM_PROFILE_FILE=$folder/profiles/%p.profraw RC_PARAMS=seed=8966 "$folder/tests/$test" --gtest_brief=1 >&2
  objects+=(-object "$folder/tests/$test")
done
llvm-profdata-19 merge -o $folder/merged.profdata $folder/profiles/*.profraw

cov() { llvm-cov-19 "$1" "${objects[@]}" -instr-profile $folder/merged.profdata -ignore-filename-regex /tests/ "${@:2}"; }
cov show -format html -show-branches count -output-dir $folder/html -sources reference/wire reference/router

status=0
for goal in wire:95 router:90; do
  cov export -summary-only -sources "reference/${goal%:*}" |
    jq -r '.data[0].totals | "\(.branches.covered) \(.branches.count) \(.lines.percent)"' |
    awk -v name="reference/${goal%:*}" -v goal="${goal#*:}" '{
      printf "%-17s %.1f%% of branches (%d of %d; goal %d%%), %.1f%% of lines\n", name, 100 * $1 / $2, $1, $2, goal, $3
      exit 100 * $1 < goal * $2
    }' || status=1
done
exit $status
