# shellcheck shell=bash
# What the tests here share. Each takes the build folder as its argument, and runs in a scratch folder.
set -euo pipefail
top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
build=$(realpath "${1:-$top/build}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "FAILED: $*"
  exit 1
}

skip() {
  echo "skipped: $*"
  exit 77
}

# ends STATUS PATTERN COMMAND...: leaves what the command printed in $output.
ends() {
  local status=0
  output=$("${@:3}" 2>&1) || status=$?
  [[ $status = "$1" && $output =~ $2 ]] || fail "expected status $1 and /$2/ of ${*:3}; got $status and:"$'\n'"$output"
}

succeeds() { ends 0 '^' "$@"; }

# The long options in a --help, which is read from standard input.
options_in_help() { sed -En 's/^  (-.,)?(--[a-z0-9-]+).*/\2/p'; }

# setting NAME [BUILD FOLDER]
setting() { sed -n "s/^$1:[A-Z]*=//p" "${2:-$build}/CMakeCache.txt"; }

# The build folder's record of the user's own installation is put back afterwards.
keeping_manifest() {
  (
    flock 9
    manifest=$build/install_manifest.txt
    [ ! -e "$manifest" ] || cp "$manifest" "$scratch/manifest"
    trap 'if [ -e "$scratch/manifest" ]; then mv "$scratch/manifest" "$manifest"; else rm -f "$manifest"; fi' EXIT
    succeeds "$@"
  ) 9>"$build/packaging/.lock"
}

# Installs into one folder and moves it to FOLDER.
install_and_move() {
  keeping_manifest cmake --install "$build" --prefix "$scratch/first"
  mv "$scratch/first" "$1"
}
