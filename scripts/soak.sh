#!/usr/bin/env bash
# usage: scripts/soak.sh [DAYS [SEED]]
# Runs babelref beside babeld and BIRD under churn, by default for 7 days on the virtual clock.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

install_packages build
provide_daemons babeld bird
configure_once
build babelspec-soak
exec build/babelspec-soak "${1-7}" "${2-1}"
