#!/usr/bin/env bash
# Installs what is missing, builds babelspec into build/ and runs it with these arguments.
set -euo pipefail

prepare() {
  cd "$(dirname "$0")"
  # shellcheck source=scripts/setup.sh
  . scripts/setup.sh
  mkdir -p build
  exec 9>build/.lock
  flock 9 # Two runs at once share one build.

  install_packages build
  local words
  IFS=', =' read -ra words <<<"$*" # Labs name their targets as --nodes a,b.
  provide_daemons "${words[@]}"
  [ -e build/build.ninja ] || configure -DBABELSPEC_TESTS=OFF
  build babelspec
}

(prepare "$@")
exec "$(dirname "$0")/build/babelspec" "$@"
