#!/usr/bin/env bash
# usage: scripts/systems/run.sh [CHECK...]
# Repeats the checks of docs/install.md's table of systems, by default all, each in a Debian made by debootstrap.
# It needs root. The systems stay in $ROOTS (build/systems), so a second run builds only what has changed;
# remove the folder to start afresh. $MIRROR goes to debootstrap.
# $ONLY narrows the cases that the README's first command runs, and $TESTS the tests of its second.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=scripts/setup.sh
. scripts/setup.sh
# shellcheck source=scripts/systems/roots.sh
. scripts/systems/roots.sh

all_checks=(debian-12-root debian-12-user debian-13-root debian-13-user tarball deb unstable aarch64 armhf musl)
declare -A suites=([12]=bookworm [13]=trixie)

# builder NAME SUITE USER: a system with the checkout, and a compiler cache that all of them share.
builder() {
  make_root "$1" "$2"
  [ -e "$roots/$1/usr/bin/ccache" ] || add_packages "$1" ccache
  copy_checkout "$1" "$3"
}

# readme RELEASE USER: the README's two commands. The baseline turns the daemons' known failures into status 0.
readme() {
  local name=debian-$1-$2 daemons=(babeld bird frr)
  [ "$1" = 12 ] || daemons+=(bird3)
  builder "$name" "${suites[$1]}" "$2"
  if [ "$2" = user ]; then
    add_packages "$name" sudo
    echo 'user ALL=(ALL) NOPASSWD: ALL' >"$roots/$name/etc/sudoers.d/user"
  fi
  enter "$name" "$2" ./run.sh certify "${daemons[@]}" --baseline "docs/debian-$1-baseline.toml" ${ONLY:+--only "$ONLY"}
  enter "$name" "$2" ./test.sh ${TESTS:+-R "$TESTS"}
}

# bare RELEASE FILE: a new minimal system named "bare", with that file in /tmp.
bare() {
  rm -rf "$roots/bare"
  make_root bare "${suites[$1]}"
  cp "$2" "$roots/bare/tmp"
}

check_tarball() {
  local tarball release
  builder debian-12-root bookworm root
  tarball=$(enter debian-12-root root packaging/tarball.sh)
  for release in 12 13; do
    bare "$release" "$roots/debian-12-root$tarball"
    quietly enter bare root apt-get -qq update
    # shellcheck disable=SC2016 # For the inner shell.
    enter bare user bash -ec 'cd; tar -xf /tmp/babelspec-*.tar.gz --strip-components 1
      apt-get -qq download babeld libb2-1 libgomp1
      for package in *.deb; do dpkg-deb --extract "$package" .; done
      printf "#!/bin/sh\nLD_LIBRARY_PATH=%s exec ~user/usr/sbin/babeld \"\$@\"\n" ~/usr/lib/*-linux-* >babeld
      chmod +x babeld
      bin/babelspec certify babeld --binary babeld --clock virtual --only rfc9616/4.2/
      bin/babelspec certify babelref --clock virtual --only rfc9616/4.2/
      bin/babelspec replay share/babelspec/pcaps/diamond.pcap'
  done
}

check_deb() {
  local release name
  for release in 12 13; do
    name=debian-$release-root
    builder "$name" "${suites[$release]}" root
    add_packages "$name" dpkg-dev file
    enter "$name" root ./run.sh --version
    quietly enter "$name" root cmake --build build --parallel "${JOBS:-$(nproc)}" --target package
    bare "$release" "$roots/$name"/srv/babelspec/build/babelspec_*.deb
    add_packages bare "/tmp/$(basename "$roots"/bare/tmp/*.deb)"
    enter bare user babelspec certify babelref --clock virtual --only rfc9616/4.2/ --out /tmp/out
  done
}

check_unstable() {
  builder unstable sid root
  enter unstable root bash -ec '. scripts/setup.sh
    install_packages build dissector
    install_missing libgmock-dev librapidcheck-dev
    configure -DBABELSPEC_TESTS=ON -DBABELSPEC_WERROR=ON
    build all'
}

cross() {
  builder cross trixie root
  enter cross root scripts/systems/cross.sh "$1"
}

check_musl() {
  if ! command -v micromamba >/dev/null; then
    say "skipped: this needs micromamba, for conda-forge's Zig"
    return 77
  fi
  [ -e "$roots/cross/srv/babelspec/build/aarch64/babelspec" ] || cross aarch64
  [ -e "$roots/cross/opt/zig" ] || quietly micromamba create -y -p "$roots/cross/opt/zig" -c conda-forge zig=0.15
  cross musl
}

run_check() {
  case $1 in
    debian-*) IFS=- read -r _ release user <<<"$1" && readme "$release" "$user" ;;
    aarch64 | armhf) cross "$1" ;;
    tarball) check_tarball ;;
    deb) check_deb ;;
    unstable) check_unstable ;;
    musl) check_musl ;;
  esac
}

[ $# -gt 0 ] || set -- "${all_checks[@]}"
for check; do
  [[ " ${all_checks[*]} " = *" $check "* ]] || die "unknown check \"$check\": give any of ${all_checks[*]}"
done
[ "$(id -u)" = 0 ] || die "this needs root, for debootstrap"
install_packages systems
mkdir -p "$roots"

failed=0
for check; do
  set +e # And not "||", which would switch it off inside the check too.
  (set -e && run_check "$check") >"$roots/$check.log" 2>&1
  status=$?
  set -e
  case $status in
    0) verdict=passed ;;
    77) verdict=$(tail -1 "$roots/$check.log") ;;
    *) verdict="FAILED: see $roots/$check.log" failed=1 ;;
  esac
  printf '%-15s %s\n' "$check" "$verdict"
done
[ $failed = 0 ]
