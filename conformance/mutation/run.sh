#!/usr/bin/env bash
# Measures the suite against mechanical mutants of the reference. Try --help.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh
install_packages build mutation
configure_once
build babelspec
exec python3 -B conformance/mutation/measure.py "$@"
