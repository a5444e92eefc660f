#!/usr/bin/env bash
# usage: ./test.sh [--all] [CTEST ARGUMENT...]
# Installs what is missing, builds everything and runs the tests. --all adds the long proofs.
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

# The whole suite against each planted fault and lawful variant, and on the slower daemons.
long_proofs='*PlantedFault*:LawfulVariants.*:*WholeSuite*/bird*:*WholeSuite*/frr'
all=no groups=(build test speakers dissector tarball) arguments=()
for argument; do
  if [ "$argument" = --all ]; then all=yes; else arguments+=("$argument"); fi
done
# On Ubuntu the browser is a snap, which would bring a service. Its test then says that it was skipped.
grep -qsx ID=ubuntu /etc/os-release || groups+=(browser)
if [ $all = yes ]; then
  groups+=(netem)
else
  export GTEST_FILTER=${GTEST_FILTER:--$long_proofs}
  arguments+=(--label-exclude long)
fi

(
  lock_build
  install_packages "${groups[@]}"
  provide_daemons babeld bird frr
  configure -DBABELSPEC_TESTS=ON -DBABELSPEC_WERROR=ON
  build all
)
status=0
ctest --test-dir build --parallel "${JOBS:-$(nproc)}" --output-on-failure --no-tests=error "${arguments[@]}" ||
  status=$?

# CTest counts a program as passed even if it skipped some of its tests, and gives no reason for a skip.
awk 'function note(why) { if (!said[test, why]++) print "skipped in " test ": " why }
     /^[0-9]+\/[0-9]+ Test: / { test = $3 }
     /: Skipped$/ { getline; note($0); next }
     sub(/^skipped: /, "") { note($0) }' build/Testing/Temporary/LastTest.log
[ $all = yes ] || echo "The long proofs were left out: ./test.sh --all runs them too."
exit $status
