#!/usr/bin/env bash
# run.sh and test.sh, on a toy project and with stand-ins for the package tools.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"

unset GTEST_FILTER
mkdir -p bin dpkg/updates project/scripts
cp "$top"/{run.sh,test.sh} project
cp "$top/scripts/setup.sh" project/scripts
printf '%s\n' 'build libone-dev' 'build libtwo-dev' 'test libthree-dev' >project/scripts/packages.txt
printf '%s\n' '#!/bin/sh' 'echo "ran $*"' >project/program
chmod +x project/program
cat >project/CMakeLists.txt <<'CMAKE'
cmake_minimum_required(VERSION 3.22)
project(toy NONE)
if(DEFINED ENV{INTERRUPT})
  set(POISONED ON CACHE BOOL "")
endif()
if(POISONED)
  message(FATAL_ERROR "a check was cut short")
endif()
file(GLOB unused CONFIGURE_DEPENDS *.cpp)
add_custom_command(OUTPUT stamp COMMAND cp ${PROJECT_SOURCE_DIR}/program babelspec COMMAND touch stamp DEPENDS program)
add_custom_target(programs ALL DEPENDS stamp)
foreach(name babelspec babelref)
  add_custom_target(${name} DEPENDS programs)
endforeach()
if(BABELSPEC_TESTS)
  enable_testing()
  add_test(NAME toy COMMAND env)
  add_test(NAME slow COMMAND ./babelspec)
  set_tests_properties(slow PROPERTIES LABELS long)
endif()
CMAKE

# The scripts see these programs and no others.
for tool in awk bash cat cmake cp ctest dirname env flock grep ls mkdir mv ninja nproc rm sed touch uname; do
  ln -s "$(command -v $tool)" bin
done
isolated() { PATH=$scratch/bin DPKG_ADMINDIR=$scratch/dpkg "$@"; }
stand_in() { printf '#!/bin/sh\ncd %q\n%s\n' "$scratch" "$2" >"bin/$1" && chmod +x "bin/$1"; }

ends 2 'No apt here.*libone-dev libtwo-dev.*cut short' isolated env INTERRUPT=1 project/run.sh a
ends 0 'First run.*Building.*ran a b$' isolated project/run.sh a b
ends 0 '^ran c$' isolated project/run.sh c
ends 0 'libthree-dev.*GTEST_FILTER=-.*failed out of 1.*left out' isolated project/test.sh --verbose
ends 0 'failed out of 2' isolated project/test.sh --verbose --all
[[ ! $output =~ GTEST_FILTER|left\ out ]] || fail "--all left something out: $output"
ends 0 '^ran d$' isolated project/run.sh d

# A copy of the checkout builds its own sources.
cp -a project copy
sed -i s/ran/copied/ copy/program
ends 0 'Building.*copied e$' isolated copy/run.sh e

echo '<libone-dev installed><libtwo-dev half-installed>' >status
stand_in dpkg-query 'case "$*" in *Package*) cat status ;; *) echo installed ;; esac'
stand_in dpkg 'rm dpkg/updates/0001'
stand_in apt-get '[ ! -e dpkg/updates/0001 ] || [ "$*" = "-qq update" ] || exit 100
case "$*" in *" libtwo-dev") echo "<libtwo-dev installed>" >>status ;; esac'
stand_in id 'echo 1000'
ends 2 'As root, run: apt-get install --no-install-recommends libtwo-dev$' isolated project/run.sh f
stand_in id 'echo 0'
touch dpkg/updates/0001
ends 0 '^Installing libtwo-dev.Finishing an interrupted installation.ran g$' isolated project/run.sh g
ends 0 '^ran h$' isolated project/run.sh h

# A daemon's libraries are those that its package depends on. Nothing else that it names is installed.
hash dpkg-deb || exit 0
mkdir -p package/{DEBIAN,usr/sbin} project/conformance/targets
cp "$top/conformance/targets/bird.toml" project/conformance/targets
cp project/program package/usr/sbin/bird
printf '%s\n' 'Package: bird3' 'Version: 3' 'Architecture: all' 'Maintainer: nobody' 'Description: toy' \
  'Depends: adduser, libone-dev (>= 1), libssh-9:any | libssh-8, systemd' >package/DEBIAN/control
chmod 755 package/DEBIAN
succeeds dpkg-deb --build package bird3.deb
ln -s "$(command -v dpkg-deb)" "$(command -v tar)" bin
# shellcheck disable=SC2016
stand_in apt-get 'case "$*" in *"download bird3") cp bird3.deb "$OLDPWD" ;; *install*) echo "<libssh-9 installed>" >>status ;; esac'
ends 0 '^Unpacking bird3 into [a-z3/]*.Installing libssh-9.ran certify bird3$' isolated project/run.sh certify bird3
ends 0 '^ran certify bird3$' isolated project/run.sh certify bird3
ends 0 '^ran' "project/build/peers/$(sed -n 's/^binary = \["\(.*\)"\]/\1/p' project/build/peers/bird3.toml)"
