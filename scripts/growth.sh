#!/usr/bin/env bash
# Measures how CPU time and memory grow from a usual size to ten times that (docs/limits.md).
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

install_packages build
configure_once
build babelspec-growth
exec build/babelspec-growth
