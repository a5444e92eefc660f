#!/usr/bin/env bash
# usage: fuzz/run.sh [--keep] SECONDS [TARGET...]
#
# Fuzzes each target in turn, by default all of them, for SECONDS of CPU time. A campaign resumes from
# build/fuzz/TARGET/. With --keep, fuzz/corpus/ then gains the inputs that reach new code.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/instrumented.sh
. scripts/instrumented.sh

keep=false
if [ "${1-}" = --keep ]; then keep=true && shift; fi
[[ ${1-} =~ ^[1-9][0-9]*$ ]] || die "usage: fuzz/run.sh [--keep] SECONDS [TARGET...]"
seconds=$1
shift
targets=("$@")
[ $# -gt 0 ] || mapfile -t targets < <(basename -s .cpp fuzz/targets/*.cpp)
for target in "${targets[@]}"; do
  [ -f "fuzz/targets/$target.cpp" ] || die "no target is named $target: see fuzz/targets/"
done

# Real inputs: the project's captures and TOML files, whole and in pieces.
plant_seeds() {
  local file packer
  mkdir -p build/fuzz/{capture,toml}
  shopt -s nullglob
  build/sanitized/fuzz_seeds build/fuzz pcaps/*.pcap*
  for file in pcaps/*.pcap*; do
    head -c 2000 "$file" >"build/fuzz/capture/${file##*/}"
    for packer in gzip bzip2 xz zstd lz4; do
      command -v "$packer" >/dev/null || continue
      head -c 600 "$file" | "$packer" >"build/fuzz/capture/${file##*/}.$packer"
    done
  done
  for file in conformance/targets/*.toml conformance/*/{tests,scenarios}/*.toml reference/*/tests/*.{toml,keys}; do
    cp "$file" "build/fuzz/toml/${file//\//-}"
  done
}

# libFuzzer is started again for the rest of the time: it counts time on the wall, and after 10 minutes a fresh
# process sheds the memory that Wireshark keeps.
fuzz() {
  local target=$1 log=build/fuzz/$1.log used=0 runs=0 TIMEFORMAT='%0U %0S' user system
  mkdir -p "build/fuzz/$target" "fuzz/corpus/$target"
  while [ "$used" -lt "$seconds" ]; do
    { time "build/sanitized/fuzz_$target" -max_total_time=$((seconds - used < 600 ? seconds - used : 600)) \
      -max_len=4096 -timeout=60 -rss_limit_mb=2048 -print_final_stats=1 -artifact_prefix="build/fuzz/$target-" \
      "build/fuzz/$target" "fuzz/corpus/$target" >"$log" 2>&1; } 2>"$log.time" || {
      grep -v '^#[0-9]*\s[A-Za-z]' "$log" | tail -n 60 >&2
      say "$target: found a fault. Pass the input named above to build/sanitized/fuzz_$target to see it again."
      return 1
    }
    read -r user system <"$log.time"
    used=$((used + (user + system > 0 ? user + system : 1)))
    runs=$((runs + $(awk '/number_of_executed_units/ { print $2 }' "$log")))
  done
  echo "$target: no fault in $runs inputs and $used s ($(grep -m1 -o 'Seed: [0-9]*' "$log"))"
}

# Edges alone decide, not how often they are taken, which keeps the corpus small.
keep_new_inputs() {
  "build/sanitized/fuzz_$1" -set_cover_merge=1 -use_counters=0 -max_len=4096 "fuzz/corpus/$1" "build/fuzz/$1" \
    2>&1 | tail -n 1
}

configure_sanitized
build_in build/sanitized fuzz_seeds "${targets[@]/#/fuzz_}"
plant_seeds
status=0
for target in "${targets[@]}"; do
  if ! fuzz "$target"; then
    status=1
  elif $keep; then
    keep_new_inputs "$target"
  fi
done
exit $status
