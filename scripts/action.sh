#!/usr/bin/env bash
# usage: action.sh key|build|certify
# The steps of action.yml. It takes its inputs, and the runner's files, from the environment.
set -euo pipefail
top=$(realpath "$(dirname "$0")/..")
# shellcheck source=scripts/setup.sh
. "$top/scripts/setup.sh"

# Only the programs are cached. A build folder is of no use beside sources that were just checked out.
programs=${RUNNER_TEMP:?is not set; this script is for action.yml}/babelspec
apparmor_ban=kernel.apparmor_restrict_unprivileged_userns

# The cache's key stands for the sources, and for the system whose libraries the programs need.
name_cache() {
  local digest
  digest=$(
    cd "$top"
    {
      find CMakeLists.txt cmake conformance reference scripts support -type f -print0 | LC_ALL=C sort -z | xargs -0 sha256sum
      cat /etc/os-release
    } | sha256sum
  )
  printf 'key=babelspec-%s-%s\nprograms=%s\n' "$(uname -m)" "${digest:0:32}" "$programs" >>"$GITHUB_OUTPUT"
}

provide_programs() {
  cd "$top"
  install_packages build # Restored programs need their libraries too.
  [ ! -x "$programs/babelspec" ] || return 0
  lock_build
  configure_once
  build babelspec babelref
  mkdir -p "$programs"
  cp -r build/libexec build/babelref build/babelspec "$programs"
}

# Ubuntu denies user namespaces to ordinary users. A self-hosted runner gets its setting back.
allow_user_namespaces() {
  [[ $(id -u) != 0 && $(sysctl -n $apparmor_ban 2>/dev/null) = 1 ]] || return 0
  say "Setting $apparmor_ban to 0 while the suite runs"
  as_root sysctl -qw $apparmor_ban=0 || die "could not set $apparmor_ban to 0"
  trap 'as_root sysctl -qw $apparmor_ban=1' EXIT
}

# A shipped target with no build of its own stands for the distribution's package.
provide_packaged_daemon() {
  (cd "$top" && provide_daemons "$1")
  [[ ! -d $top/build/peers || -e $programs/peers ]] || ln -s "$top/build/peers" "$programs/peers"
}

summarise() {
  local status=$1 out=$2 outcomes=(passed failed incomplete)
  printf '## Babel conformance: %s\n\n' "${outcomes[status]-incomplete}"
  if [ ! -f "$out/summary.md" ]; then
    echo "There is no report. The step's log says why."
    return
  fi
  cat -- "$out/summary.md"
  [ "${INPUT_COMPARE_WITH-}" ] || return 0
  printf '## Since the earlier run\n\n'
  # The baseline decides the step, and a first run has nothing to compare with.
  { "$programs/babelspec" compare --markdown -- "$INPUT_COMPARE_WITH" "$out" || true; } | grep '' ||
    echo "The earlier reports could not be read. The step's log says why."
}

certify() {
  local out=${INPUT_OUT:-babelspec-reports} status=0 line arguments
  [ "${INPUT_TARGET-}" ] || die "the action's input \"target\" is empty"
  arguments=("--out=$out" ${INPUT_BINARY:+"--binary=$INPUT_BINARY"} ${INPUT_BASELINE:+"--baseline=$INPUT_BASELINE"})
  while read -r line; do
    line=${line%$'\r'}
    [ -z "$line" ] || arguments+=("$line")
  done <<<"${INPUT_ARGUMENTS-}"

  [ "${INPUT_BINARY-}" ] || provide_packaged_daemon "$INPUT_TARGET"
  allow_user_namespaces
  rm -f -- "$out/summary.md"
  (exec -a babelspec "$programs/babelspec" certify "${arguments[@]}" -- "$INPUT_TARGET") || status=$?
  summarise "$status" "$out" >>"$GITHUB_STEP_SUMMARY"
  echo "status=$status" >>"$GITHUB_OUTPUT"
  return "$status"
}

case ${1-} in
  key) name_cache ;;
  build) provide_programs ;;
  certify) certify ;;
  *) die "usage: action.sh key|build|certify" ;;
esac
