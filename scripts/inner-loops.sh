#!/usr/bin/env bash
# Times the capture reader, the codec and the route table. Arguments go to Google Benchmark.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

install_packages build bench
configure_once
configure -DBABELSPEC_PROGRAMS=ON # Google Benchmark may have just arrived.
build babelspec-inner-loops
exec build/babelspec-inner-loops "$@"
