#!/usr/bin/env bash
# usage: scripts/sanitize.sh [TEST...]
# Runs the unit tests, the properties and the fuzzing corpus under AddressSanitizer and UBSan.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/instrumented.sh
. scripts/instrumented.sh

# Tests that spend their time in other programs, such as daemons or tshark, are left out.
[ $# -gt 0 ] || set -- support_test wire_test wire_properties router_test mac_test router_properties configuration_test \
  requirements_test html_test capture_test monitor_test network_properties testbed_limits_test trace_test \
  replay_test replay_limits_test report_test lab_test corpus_test

configure_sanitized
build_in build/sanitized "$@"
ctest --test-dir build/sanitized --parallel "${JOBS:-$(nproc)}" --output-on-failure -R "^($(IFS='|' && echo "$*"))$"
