#!/usr/bin/env bash
# Installs what is missing, builds babelspec into build/ and runs it with these arguments.
set -euo pipefail

prepare() {
  cd "$(dirname "$0")"
  # shellcheck source=scripts/setup.sh
  . scripts/setup.sh
  lock_build
  [ -x build/babelspec ] || say "First run: setting up in build/, which takes a few minutes."

  install_packages build
  local words
  IFS=', =' read -ra words <<<"$*" # Labs name their targets as --nodes a,b.
  provide_daemons "${words[@]}"
  configure_once
  # Labs, target files and the scripts may run babelref without its being named here.
  if [[ ${1-} =~ ^(certify|replay)$ && ! $* =~ babelref|\.toml ]]; then
    build babelspec
  else
    build babelspec babelref
  fi
}

(prepare "$@")
exec -a "$0" "$(dirname "$0")/build/babelspec" "$@"
