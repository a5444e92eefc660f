#!/usr/bin/env bash
# The diamond over real netem, in the QEMU guest.
set -euo pipefail
cd "$(dirname "$0")/.."
if [ "$(uname -m)" != x86_64 ] || ! hash qemu-system-x86_64 apt-cache; then
  echo "skipped: the guest needs an x86-64 machine with apt and QEMU"
  exit 77
fi
output=$(./in-qemu.sh ./diamond.sh) || { echo "$output" && exit 1; }
echo "$output"
[[ $output = *"delayed by netem"*"a routes to d by c"*"a routes to d by b"*"ok: a ping"* ]]
