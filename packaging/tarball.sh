#!/usr/bin/env bash
# usage: packaging/tarball.sh [BUILD FOLDER [OUTPUT FOLDER]]
# Makes a tarball that can be unpacked anywhere, and prints its path. It brings every library but the C
# library, so it runs on the system that built it and on later ones. With no folder, it builds first.
set -euo pipefail
top=$(realpath "$(dirname "$0")/..")
build=$(realpath "${1:-$top/build}")
output=$(realpath "${2:-$build}")
cd "$top"
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

if [ $# = 0 ]; then
  lock_build
  install_packages build tarball
  configure_once
  build all
fi
hash patchelf 2>/dev/null || die "this needs patchelf"

scratch=$(mktemp -d "$output/tarball.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
name=$("$build/babelspec" --version | tr ' ' -)-linux-$(uname -m)
tree=$scratch/$name
umask 022
quietly cmake --install "$build" --prefix "$tree" --strip || die "could not install from $build"
# The library and the plugin fit only the Abseil and the Wireshark that they were built with.
rm -rf "${tree:?}"/{include,lib,lib64}
mkdir -p "$tree"/{lib,share/doc/babelspec/bundled,share/babelspec/pcaps}
cp pcaps/diamond.pcap "$tree/share/babelspec/pcaps"

# bundle PATH: a library, with its package's statement of copyright.
bundle() {
  local package
  cp --dereference "$1" "$tree/lib"
  # shellcheck disable=SC2016 # For the loader.
  patchelf --set-rpath '$ORIGIN' "$tree/lib/${1##*/}"
  package=$(dpkg-query --search "*/${1#/*lib/}" 2>/dev/null | awk -F '[:,]' 'NR == 1 { print $1 }') ||
    die "no Debian package has $1, so its licence is unknown"
  cp --dereference "/usr/share/doc/$package/copyright" "$tree/share/doc/babelspec/bundled/$package"
}

programs=("$tree"/bin/* "$tree/libexec/babelspec/babelspec-sandbox")
ldd "${programs[@]}" | awk '$2 == "=>" && $1 !~ /^lib(c|dl|m|pthread|resolv|rt)\.so/ { print $3 }' | sort -u |
  while read -r library; do bundle "$library"; done
for program in "${programs[@]}"; do
  patchelf --set-rpath "\$ORIGIN/$(realpath --relative-to "${program%/*}" "$tree/lib")" "$program"
done

tar -C "$scratch" --owner 0 --group 0 --sort name -czf "$scratch/archive" "$name"
mv "$scratch/archive" "$output/$name.tar.gz"
say "It needs glibc $(readelf --version-info "${programs[@]}" "$tree"/lib/* | grep -oP 'GLIBC_\K[0-9.]+' | sort -V | tail -1) or later."
echo "$output/$name.tar.gz"
