#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

(
  lock_build
  install_packages build test dissector netem
  provide_daemons babeld bird frr
  configure -DBABELSPEC_TESTS=ON -DBABELSPEC_WERROR=ON
  build all
)
ctest --test-dir build --parallel "${JOBS:-$(nproc)}" --output-on-failure --no-tests=error "$@"
