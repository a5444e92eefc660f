#!/usr/bin/env bash
# Plays thousand-nodes.toml, and prints its speed against real time and its peak memory. It needs GNU time.
set -euo pipefail
here=$(dirname "$0")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Huge pages are Debian's default. This asks for them where the kernel gives them only on request.
GLIBC_TUNABLES=glibc.malloc.hugetlb=1 env time -o "$scratch/time" -f '%e %U %S %M' \
  "${BABELSPEC:-$here/../../../build/babelspec}" lab "$here/thousand-nodes.toml" --out "$scratch"
awk '{ printf "%.1f s of CPU (%.1f s elapsed): %.1f times real time, in %d MiB\n", $2 + $3, $1, 600 / ($2 + $3), $4 / 1024 }' \
  "$scratch/time"
