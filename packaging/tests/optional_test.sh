#!/usr/bin/env bash
# An optional part whose package is missing switches off and says so, and comes back with the package.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"
hash g++ || skip "this needs GCC, as a compiler without libFuzzer"

has_target() { grep -q "^build $1: phony" bare/build.ninja; }

# A pkg-config that has not heard of Wireshark while the file no-sdk exists.
cat >pkg-config <<SCRIPT
#!/bin/sh
case "\$*" in *wireshark*) [ ! -e "$scratch/no-sdk" ] || exit 1 ;; esac
exec pkg-config "\$@"
SCRIPT
chmod +x pkg-config
touch no-sdk

ends 0 'The tests are off.*libgtest-dev.*The fuzzers are off.*clang.*plugin is off.*libwireshark-dev' \
  cmake -S "$top" -B bare -G Ninja -DCMAKE_CXX_COMPILER=g++ -DPKG_CONFIG_EXECUTABLE="$scratch/pkg-config" \
  -DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON -DBABELSPEC_FUZZ=ON
has_target babelspec-manuals || fail "the programs were switched off too"
for target in wire_test fuzz_tlv babelspec-plugin; do ! has_target $target || fail "$target is still built"; done

rm no-sdk
ends 0 'The property tests are off.*librapidcheck-dev' \
  cmake bare -DCMAKE_DISABLE_FIND_PACKAGE_GTest=OFF -DCMAKE_DISABLE_FIND_PACKAGE_rapidcheck=ON -DBABELSPEC_FUZZ=OFF
has_target wire_test || fail "the tests did not come back"
! has_target wire_properties || fail "the property tests are still built"
! pkg-config --exists 'wireshark >= 4.0' || has_target babelspec-plugin || fail "the plugin did not come back"
