#!/usr/bin/env bash
# Runs the scripts side by side, and checks that they fail when they should and leave nothing behind.
set -euo pipefail
cd "$(dirname "$0")/.."
unshare --map-root-user --net true || { echo "skipped: namespaces are not allowed here" && exit 77; }
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# ends STATUS PATTERN COMMAND...
ends() {
  local output status=0
  output=$("${@:3}" 2>&1) || status=$?
  [[ $status = "$1" && $output =~ $2 ]] && return
  printf '%s gave status %s, and:\n%s\n' "${*:3}" $status "$output"
  return 1
}

# Every process that a script starts inherits its environment, which is how they are found.
survivors() { grep -lsz "^MARK=$scratch$1\$" /proc/[0-9]*/environ; }
leaves_nothing_after() {
  MARK=$scratch$1 ./diamond.sh >"$scratch/$1" 2>&1 &
  local script=$! deadline=$((SECONDS + 120))
  until grep -qs "Starting babelref on d" "$scratch/$1"; do
    [ $SECONDS -lt $deadline ] || return
    sleep 0.2
  done
  [ "$(survivors "$1")" ] || return
  kill "-$1" $script
  while [ "$(survivors "$1")" ]; do
    [ $SECONDS -lt $deadline ] || { echo "SIG$1 left processes behind" && return 1; }
    sleep 0.2
  done
}

cat >"$scratch/wrong.sh" <<SCRIPT
. ${PWD@Q}/lib.sh
routers a b
link a b 1
start a
expect_route a b b 1
SCRIPT

peers=()
for name in frr bird babeld; do
  if "${BABELSPEC:-../build/babelspec}" start $name --features >/dev/null 2>&1; then
    peers+=("$name")
  else
    echo "skipped: $name is not installed, so babelref stands in for it"
    peers+=(babelref)
  fi
done

checks=()
ends 0 'by c.*a routes to d by b.*ok: a ping' ./diamond.sh babelref "${peers[1]}" "${peers[2]}" babelref &
checks+=($!)
ends 0 'by b.*a routes to d by c.*ok: a ping' ./delay-step.sh &
checks+=($!)
ends 0 'a routes to d by b.*ok: a ping' ./hybrid.sh babelref babelref "${peers[2]}" babelref "${peers[0]}" &
checks+=($!)
ends 1 'FAILED: after 1 s, a routes to b by nobody' bash "$scratch/wrong.sh" &
checks+=($!)
ends 2 'no-such-target' ./diamond.sh no-such-target &
checks+=($!)
leaves_nothing_after TERM &
checks+=($!)
leaves_nothing_after KILL &
checks+=($!)
status=0
for check in "${checks[@]}"; do wait "$check" || status=1; done
exit $status
