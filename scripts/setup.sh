# shellcheck shell=bash
# What run.sh, test.sh and the linters share. Source it from the top of the checkout.
# Everything here writes to standard error, since standard output belongs to the results.

say() { printf '%s\n' "$*" >&2; }

die() {
  say "babelspec: $*"
  exit 2
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this needs root, and sudo is not installed. As root, run: $*"
  fi
}

is_installed() { [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | sort -u)" = installed ]; }

# Installs what is missing of the named groups of scripts/packages.txt.
install_packages() {
  local group package wanted=() missing=()
  for group in "$@"; do
    mapfile -t -O "${#wanted[@]}" wanted < <(awk -v group="$group" '$1 == group { print $2 }' scripts/packages.txt)
  done
  if ! command -v apt-get >/dev/null; then
    [ -e build/build.ninja ] || say "No apt here. Install your system's equivalents of: ${wanted[*]}"
    return
  fi
  for package in "${wanted[@]}"; do is_installed "$package" || missing+=("$package"); done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "Installing ${missing[*]}"
  as_root apt-get -qq update >&2 </dev/null || say "apt-get update failed; trying the package lists at hand"
  as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "${missing[@]}" \
    >&2 </dev/null || die "could not install ${missing[*]}"
}

# configure [CMAKE OPTION...]
configure() {
  cmake -S . -B build -G Ninja -DCMAKE_UNITY_BUILD=ON "$@" --log-level=NOTICE >/dev/null ||
    die "CMake could not configure the build"
}

# build [TARGET...]
build() { ninja -C build -j "${JOBS:-$(nproc)}" "$@" >&2 || die "the build failed"; }

# unpack_package PACKAGE FOLDER. Unlike installing, this starts no service and needs no root.
unpack_package() {
  local package=$1 folder=$2 scratch
  say "Unpacking $package into $folder"
  mkdir -p "$folder"
  scratch=$(mktemp -d "$folder/download.XXXXXX")
  download() { (cd "$scratch" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$package") >&2; }
  download 2>/dev/null || { as_root apt-get -qq update >&2 && download; } || die "could not download $package"
  dpkg-deb --extract "$scratch"/*.deb "$folder"
  rm -r "$scratch"
}

# Makes the named targets' daemons available, unless they are installed. Other words are passed over.
provide_daemons() {
  local name package program
  command -v apt-get >/dev/null || return 0
  for name in "$@"; do
    case $name in
      babeld) package=babeld program=usr/sbin/babeld ;;
      bird) package=bird2 program=usr/sbin/bird ;;
      frr) package=frr program=usr/lib/frr/babeld ;;
      *) continue ;;
    esac
    [ ! -x "/$program" ] || continue
    install_packages "$name"
    [ -e "build/peers/$package.unpacked" ] && continue
    unpack_package "$package" build/peers
    touch "build/peers/$package.unpacked"
  done
}
