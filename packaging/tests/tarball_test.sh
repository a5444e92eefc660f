#!/usr/bin/env bash
# The tarball's programs run wherever it is unpacked, and take nothing from the system but the C library.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"
hash dpkg-query patchelf || skip "this needs dpkg and patchelf"

keeping_manifest "$top/packaging/tarball.sh" "$build" "$scratch"
mkdir 'some where'
tar -xf babelspec-*.tar.gz -C 'some where' --strip-components 1
cd 'some where'

for program in bin/{babelspec,babelref} libexec/babelspec/babelspec-sandbox; do
  ends 0 'libc\.so' ldd "$program"
  outside=$(grep '=>' <<<"$output" | grep -vF "=> $(pwd -P)/" | grep -vE '^\slib[cm]\.so') || true
  [ -z "$outside" ] || fail "$program needs:"$'\n'"$outside"
done
ends 0 libmnl ls share/doc/babelspec/bundled
ends 0 '^babelref [0-9]' bin/babelref --version
ends 0 'fe80::' bin/babelspec replay share/babelspec/pcaps/diamond.pcap
