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

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  say "$output"
  return 1
}

apt_install() {
  quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
    install -y --no-install-recommends --no-remove "$@"
}

# After an interruption, apt installs nothing until what it had begun is finished.
finish_installing() {
  local states
  states=$(dpkg-query -W -f '${db:Status-Status}\n')
  [ "$(ls -A "${DPKG_ADMINDIR:-/var/lib/dpkg}/updates" 2>/dev/null)" ] ||
    grep -qvxE 'installed|not-installed|config-files' <<<"$states" || return 0
  say "Finishing an interrupted installation"
  as_root env DEBIAN_FRONTEND=noninteractive dpkg --configure -a >/dev/null 2>&1 </dev/null || true
  apt_install --fix-broken || true
}

# Installs what is missing of the named groups of scripts/packages.txt.
install_packages() {
  local group wanted=()
  for group in "$@"; do
    mapfile -t -O "${#wanted[@]}" wanted < <(awk -v group="$group" '$1 == group { print $2 }' scripts/packages.txt)
  done
  if ! command -v apt-get >/dev/null; then
    [[ $* = build && -x build/babelspec ]] ||
      say "No apt here. Install your system's equivalents of these Debian packages: ${wanted[*]}"
    return
  fi
  install_missing "${wanted[@]}"
}

# install_missing PACKAGE...
install_missing() {
  local package installed missing=()
  installed=$(dpkg-query -W -f '<${Package} ${db:Status-Status}>' "$@" 2>/dev/null) || true
  for package; do [[ $installed = *"<$package installed>"* ]] || missing+=("$package"); done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || command -v sudo >/dev/null ||
    die "packages are missing, and sudo is not installed. As root, run:" \
      "apt-get install --no-install-recommends ${missing[*]}"
  say "Installing ${missing[*]}"
  [ "${lists_updated-}" ] || quietly as_root apt-get -qq update ||
    say "apt-get update failed; trying the package lists at hand"
  lists_updated=yes
  finish_installing
  apt_install "${missing[@]}" || die "could not install ${missing[*]}"
}

# Two runs at once share one build. The lock is held until the calling shell ends.
lock_build() {
  mkdir -p build
  exec 9>build/.lock
  flock -n 9 || { say "Waiting for another build in build/" && flock 9; }
}

cached() { sed -n "s/^$1:[A-Z]*=//p" build/CMakeCache.txt 2>/dev/null; }

# Whether build/ was configured to the end, and for this checkout rather than one it was copied from.
is_configured() {
  [[ -e build/build.ninja && ! -e build/.configuring && $(cached CMAKE_HOME_DIRECTORY) -ef . ]]
}

# configure [CMAKE OPTION...]
configure() {
  hash cmake ninja 2>/dev/null || die "this needs CMake and Ninja"
  if ! is_configured; then
    [[ $(cached CMAKE_GENERATOR) =~ ^(Ninja)?$ ]] ||
      die "build/ was configured for $(cached CMAKE_GENERATOR), and this needs Ninja: move that folder away"
    # A check that was interrupted would be remembered as one that failed.
    rm -rf build/CMakeCache.txt build/CMakeFiles build/build.ninja
    mkdir -p build
    touch build/.configuring
  fi
  cmake -S . -B build -G Ninja -DCMAKE_UNITY_BUILD=ON "$@" --log-level=NOTICE >/dev/null ||
    die "CMake could not configure the build"
  rm -f build/.configuring
}

# Configures for the programs alone, unless build/ is configured already.
configure_once() {
  local strict=OFF
  ! is_configured || return 0
  # With the compilers that are known not to warn, use the flags of test.sh, which then need not compile it all again.
  [[ $("${CXX:-c++}" --version 2>&1) = *"(Debian 1"[24]".2."* && $(uname -m) = x86_64 && -z ${CXXFLAGS-} ]] && strict=ON
  quietly configure -DBABELSPEC_TESTS=OFF -DBABELSPEC_WERROR=$strict || exit 2
}

# Reduces Ninja's output to one line, a counter on a terminal, and whatever the compiler says.
summarise_build() {
  local line started='' erase=''
  [ ! -t 2 ] || erase=$'\r\e[K'
  while IFS= read -r line; do
    case $line in
      "ninja: Entering"* | "ninja: no work"* | *"] Re-checking globbed"* | *"] Re-running CMake"*) ;;
      "-- "* | "The "*" off: "*) ;;
      \[[0-9]*/[0-9]*\]\ *)
        [ "$started" ] || say "Building $1"
        started=yes
        [ -z "$erase" ] || printf '%s' "$erase${line%% *}" >&2
        ;;
      *) say "$erase$line" ;;
    esac
  done
  [ -z "$started" ] || printf '%s' "$erase" >&2
}

# build [TARGET...]. Silent if there is nothing to do.
build() {
  (
    set -o pipefail
    NINJA_STATUS='[%f/%t] ' ninja -C build -j "${JOBS:-$(nproc)}" "$@" 2>&1 </dev/null | summarise_build "$*"
  ) || die "the build failed"
}

# unpack_package PACKAGE FOLDER. Unlike installing, this starts no service and needs no root.
# FOLDER/PACKAGE.libraries, which is written last, names the libraries that the package depends on.
unpack_package() {
  local package=$1 folder=$2 scratch=$2/download.$1
  say "Unpacking $package into $folder"
  rm -rf "$scratch" # Left by an interrupted run.
  mkdir -p "$scratch"
  download() { (cd "$scratch" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$package") >&2; }
  download 2>/dev/null || { as_root apt-get -qq update >&2 && download; } ||
    die "could not download $package. Does this release of your system have it?"
  dpkg-deb --extract "$scratch"/*.deb "$folder"
  # shellcheck disable=SC2016 # These are dpkg's.
  dpkg-deb --show --showformat '${Pre-Depends},${Depends}' "$scratch"/*.deb |
    awk -v RS=, '$1 ~ /^(lib|zlib)/ { sub(/:.*/, "", $1); print $1 }' >"$scratch/libraries"
  mv "$scratch/libraries" "$folder/$package.libraries"
  rm -r "$scratch"
}

# BIRD 3 takes BIRD 2's configuration, so its target file is that one under another name.
write_bird3_target() {
  sed -e 's/^name = .*/name = "bird3"/' -e 's|^binary = .*|binary = ["bird3/usr/sbin/bird"]|' \
    conformance/targets/bird.toml >build/peers/bird3.toml.new
  mv build/peers/bird3.toml{.new,}
}

# Makes the named targets' daemons available, unless they are installed. Other words are passed over.
provide_daemons() {
  local name package program folder needed
  command -v apt-get >/dev/null || return 0
  for name in "$@"; do
    folder=build/peers
    case $name in
      babeld) package=babeld program=/usr/sbin/babeld ;;
      bird) package=bird2 program=/usr/sbin/bird ;;
      bird3) package=bird3 program='' folder=build/peers/bird3 ;; # Its files have the names of BIRD 2's.
      frr) package=frr program=/usr/lib/frr/babeld ;;
      *) continue ;;
    esac
    [ ! -x "$program" ] || continue
    [ -e "$folder/$package.libraries" ] || unpack_package "$package" "$folder"
    mapfile -t needed <"$folder/$package.libraries"
    install_missing "${needed[@]}"
    install_packages "$name"
    [ "$name" != bird3 ] || write_bird3_target
  done
}
