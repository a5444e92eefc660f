#!/usr/bin/env bash
# The Debian package holds everything, and installing it runs nothing.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"
hash dpkg-deb dpkg-shlibdeps file || skip "this needs dpkg-dev and file"

keeping_manifest cpack --config "$build/CPackConfig.cmake" -B "$scratch" -D CPACK_DEBIAN_COMPRESSION_TYPE=zstd
deb=$(echo babelspec_*.deb)
dpkg-deb --raw-extract "$deb" tree

files=(bin/{babelspec,babelref} libexec/babelspec/{babelspec-sandbox,libbabelspec-clock.so}
  share/man/man1/{babelspec,babelref}.1.gz share/bash-completion/completions/{babelspec,babelref}
  share/babelspec/{targets/babeld.toml,scenarios/diamond.toml,netns-scripts/diamond.sh}
  share/doc/babelspec/{copyright,README.md,install.md} include/babelspec/reference/router/router.hpp)
for file in "${files[@]}"; do [ -s "tree/usr/$file" ] || fail "the package lacks /usr/$file"; done
if [ -d "$build/wireshark" ]; then
  [ -s "tree$(pkg-config --variable=plugindir wireshark)/epan/babelspec.so" ] ||
    fail "the plugin is not where Wireshark looks"
fi
ends 0 '^babelspec [0-9]' tree/usr/bin/babelspec --version

# No maintainer script, no unit, nothing in /etc, and no daemon's package pulled in.
ends 0 '^control.md5sums$' ls tree/DEBIAN
ends 0 '^DEBIAN.usr$' env LC_ALL=C ls tree
ends 0 '^$' find tree -name '*.service' -o -name '*.socket' -o -name '*.timer'
ends 0 'libc6.*libpcap' dpkg-deb --field "$deb" Depends Recommends
[[ ! $output =~ babeld|bird|frr ]] || fail "a daemon would be installed with the package: $output"
