#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

(
  lock_build
  install_packages build test speakers dissector netem
  provide_daemons babeld bird frr
  configure -DBABELSPEC_TESTS=ON -DBABELSPEC_WERROR=ON
  build all
)
status=0
ctest --test-dir build --parallel "${JOBS:-$(nproc)}" --output-on-failure --no-tests=error "$@" || status=$?

# CTest counts a program as passed even if it skipped some of its tests, and gives no reason for a skip.
awk 'function note(why) { if (!said[test, why]++) print "skipped in " test ": " why }
     /^[0-9]+\/[0-9]+ Test: / { test = $3 }
     /: Skipped$/ { getline; note($0); next }
     sub(/^skipped: /, "") { note($0) }' build/Testing/Temporary/LastTest.log
exit $status
