#!/usr/bin/env bash
# usage: prepare.sh FOLDER
# Makes there what a build for 32-bit ARM with musl needs. Debian has no C++ library for musl, so the compiler
# is Zig's Clang, which brings libc++, and Abseil and GoogleTest are built from Debian's sources.
set -euo pipefail
# shellcheck source=scripts/setup.sh
. scripts/setup.sh
mkdir -p "$1/headers"
cd "$1"
[ ! -e prepared ] || exit 0

for compiler in cc c++; do
  cat >$compiler <<SCRIPT
#!/bin/bash
# Abseil asks for libatomic in a way that Zig's linker does not know, and Zig has that built in.
for word; do [[ \$word = *-state* && \$word = -Wl,* || \$word = -latomic ]] || words+=("\$word"); done
exec /opt/zig/bin/zig $compiler -target arm-linux-musleabihf -fno-sanitize=undefined -g0 "\${words[@]}"
SCRIPT
  chmod +x $compiler
done

# Apart from the headers of the system's C library, which lie beside them.
cp -r /usr/include/{CLI,fmt,libmnl,nlohmann,openssl,toml++} /usr/include/arm-linux-gnueabihf/openssl headers
printf '%s\n' 'Name: libmnl' 'Description: libmnl' 'Version: 1' "Cflags: -isystem $PWD/headers" \
  'Libs: /usr/lib/arm-linux-gnueabihf/libmnl.a' >libmnl.pc

sed 's/^deb /deb-src /' /etc/apt/sources.list >/etc/apt/sources.list.d/sources.list
quietly apt-get -qq update
apt_install googletest
rm -rf abseil
quietly apt-get -qq source --download-only abseil
quietly dpkg-source --extract abseil_*.dsc abseil
touch prepared
