#!/usr/bin/env bash
# usage: prepare.sh FOLDER
# Makes there what a build for 32-bit ARM with musl needs: compilers, Debian's sources of the C++ libraries,
# and the C libraries, built. Debian has no C++ library for musl, so the compiler is Zig's Clang.
set -euo pipefail
# shellcheck source=scripts/setup.sh
. scripts/setup.sh
mkdir -p "$1"/{sources,libraries}
cd "$1"
[ ! -e prepared ] || exit 0
here=$PWD

for compiler in cc c++; do
  printf '#!/bin/sh\nexec /opt/zig/bin/zig %s -target arm-linux-musleabihf -fno-sanitize=undefined -g0 "$@"\n' $compiler >$compiler
  chmod +x $compiler
done

sed 's/^deb /deb-src /' /etc/apt/sources.list >/etc/apt/sources.list.d/sources.list
quietly apt-get -qq update
cd sources
for name in abseil cli11 fmtlib googletest libmnl nlohmann-json3 openssl tomlplusplus; do
  [ ! -d $name ] || continue
  quietly apt-get -qq source --download-only $name
  quietly dpkg-source --extract ${name}_*.dsc $name
done

(
  cd libmnl
  touch config.h
  "$here/cc" -c -I . -I include src/*.c
  ar rcs "$here/libraries/libmnl.a" ./*.o
  printf '%s\n' 'Name: libmnl' 'Description: libmnl' 'Version: 1' "Cflags: -isystem $PWD/include" \
    "Libs: -L$here/libraries -lmnl" >"$here/libraries/libmnl.pc"
)
(
  cd openssl
  quietly ./Configure CC="$here/cc" CFLAGS=-O0 linux-generic32 no-{asm,bulk,deprecated,shared,tests}
  quietly make build_generated
  quietly make -j "${JOBS:-$(nproc)}" libcrypto.a
)
touch "$here/prepared"
