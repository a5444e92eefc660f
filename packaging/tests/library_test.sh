#!/usr/bin/env bash
# Another project can use the library, installed or fetched.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"
compiler=-DCMAKE_CXX_COMPILER=$(setting CMAKE_CXX_COMPILER)

# The link's cost of 96, and half of the penalty of 150, since 65 ms lies midway between 10 and 120.
example_works() {
  succeeds cmake --build "$1"
  ends 0 '^forward 2001:db8:a::/48 via fe80::a.RTT 65 ms, metric 171$' "$1/two_routers"
}

install_and_move "$scratch/prefix"
example=prefix/share/doc/babelspec/example
# The same flags, in case the library was built with sanitizers.
succeeds cmake -S $example -B found -G Ninja "$compiler" -DCMAKE_CXX_FLAGS="$(setting CMAKE_CXX_FLAGS)" \
  -DCMAKE_PREFIX_PATH="$scratch/prefix"
example_works found

# A program written for release 0.1 builds, and prints what it printed then.
cp "$top/packaging/tests/release-0.1.cpp" $example/two_routers.cpp
succeeds cmake --build found
succeeds diff "$top/packaging/tests/release-0.1.txt" <(found/two_routers)
cp "$top/reference/example/two_routers.cpp" $example

# Authentication is a component.
mkdir signing
cat >signing/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.22)
project(signing CXX)
find_package(babelspec 0.1 REQUIRED COMPONENTS mac)
add_executable(signing main.cpp)
target_link_libraries(signing PRIVATE babelspec::mac)
END
cat >signing/main.cpp <<'END'
#include <reference/mac/authenticator.hpp>
#include <reference/mac/key_text.hpp>
int main() { return babel::parse_key("blake2s128:00").mac({}).size(); }
END
succeeds cmake -S signing -B signing/build -G Ninja "$compiler" -DCMAKE_CXX_FLAGS="$(setting CMAKE_CXX_FLAGS)" \
  -DCMAKE_PREFIX_PATH="$scratch/prefix"
succeeds cmake --build signing/build
ends 16 '' signing/build/signing

# The installed headers need no others.
find "$scratch/prefix/include" -type f -printf '#include "%p"\n' >headers.cpp
succeeds "${compiler#*=}" -std=c++20 -E -o /dev/null -I prefix/include/babelspec headers.cpp

hash git || skip "FetchContent needs git; find_package passed"
mkdir origin
cp -r "$top"/{CMakeLists.txt,cmake,reference} origin
export GIT_CONFIG_GLOBAL=/dev/null
succeeds git -C origin init --initial-branch main
succeeds git -C origin add .
succeeds git -C origin -c user.name=test -c user.email=test@example.org commit -m Library
succeeds cmake -S $example -B fetched -G Ninja "$compiler" -DBABELSPEC_GIT="file://$scratch/origin" \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
example_works fetched

# It looked for no other package, and left the parent's settings alone.
ends 0 '^absl$' sed -n 's/^.*CMake configuration file for \(.*\)\.$/\1/p' fetched/CMakeCache.txt
[ -z "$(setting CMAKE_BUILD_TYPE fetched)" ] || fail "the parent's build type was set"
[ ! -e fetched/compile_commands.json ] || fail "the parent got a compilation database"
ends 0 ' -c ' ninja -C fetched -t commands -s CMakeFiles/two_routers.dir/Unity/unity_0_cxx.cxx.o
[[ ! $output =~ \ -[WOfD] ]] || fail "an option leaked into the parent: $output"
succeeds cmake --install fetched --prefix "$scratch/parent"
[ ! -e parent ] || fail "installing the parent installed the library too"
