#!/usr/bin/env bash
# usage: cross.sh aarch64|armhf|musl
# Cross-builds into build/NAME and tries the result under emulation. It adds architectures to dpkg, so it is
# for a Debian that may be thrown away: run.sh starts it in one.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh

folder=build/$1
unit_tests=(support_test wire_test mac_test router_test configuration_test)

# install_cross ARCHITECTURE TRIPLET [PACKAGE...]: the build's libraries, and these, for that architecture.
install_cross() {
  local libraries
  install_packages build cross
  # Those that are only headers serve every architecture as they are.
  mapfile -t libraries < <(awk '$1 == "build" && $2 ~ /-dev$/ { print $2 }' scripts/packages.txt |
    xargs dpkg-query --show --showformat "\${Architecture} \${Package}:$1\n" | awk '$1 != "all" && !seen[$2]++ { print $2 }')
  dpkg --add-architecture "$1"
  quietly apt-get -qq update
  apt_install "g++-$2" "pkgconf:$1" "${libraries[@]}" "${@:3}"
}

# configure_cross SOURCE PROCESSOR [CMAKE OPTION...]. It does not optimise, which halves the wait.
configure_cross() {
  quietly cmake -S "$1" -B "$folder" -G Ninja -DCMAKE_BUILD_TYPE=None -DBABELSPEC_WERROR=ON \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR="$2" -DCMAKE_CROSSCOMPILING_EMULATOR="qemu-$2" "${@:3}"
}

# configure_gcc TRIPLET [CMAKE OPTION...]
configure_gcc() {
  configure_cross . "${1%%-*}" -DCMAKE_UNITY_BUILD=ON -DCMAKE_C_COMPILER="$1-gcc" -DCMAKE_CXX_COMPILER="$1-g++" \
    -DPKG_CONFIG_EXECUTABLE="$1-pkg-config" "${@:2}"
}

build_cross() { ninja -C "$folder" -j "${JOBS:-$(nproc)}" -k 0 --quiet "$@"; }

# run_unit_tests TEST...
run_unit_tests() {
  build_cross babelref "$@"
  # The limit tests cap CPU time and address space, which under emulation are the emulator's.
  GTEST_FILTER='-RouterLimit.*' \
    ctest --test-dir "$folder" --output-on-failure --no-tests=error -R "^($(IFS='|' && echo "$*"))$"
}

case $1 in
  aarch64)
    install_cross arm64 aarch64-linux-gnu
    configure_gcc aarch64-linux-gnu -DBABELSPEC_TESTS=OFF
    build_cross
    scripts/systems/arm-guest.sh "$folder/babelspec" certify babeld --clock virtual \
      --only rfc8966/3.3/ --only rfc9616/4.2/ --out /tmp/out
    ;;
  armhf)
    install_cross armhf arm-linux-gnueabihf {libgmock-dev,librapidcheck-dev}:armhf
    configure_gcc arm-linux-gnueabihf -DBABELSPEC_SUITE=OFF
    run_unit_tests "${unit_tests[@]}" {wire,mac,router}_properties
    ;;
  musl)
    install_cross armhf arm-linux-gnueabihf
    scripts/systems/musl/prepare.sh "$folder"
    PKG_CONFIG_LIBDIR=$PWD/$folder configure_cross scripts/systems/musl arm \
      -DCMAKE_C_COMPILER="$PWD/$folder/cc" -DCMAKE_CXX_COMPILER="$PWD/$folder/c++"
    run_unit_tests "${unit_tests[@]}"
    # The guest runs 32-bit programs too, but the virtual clock does not.
    scripts/systems/arm-guest.sh build/aarch64/babelspec certify babelref --binary "$folder/babelspec/babelref" \
      --clock real --only rfc8966/3.3/ack-request-answered --only rfc8966/4.6.8/ --out /tmp/out
    ;;
esac
