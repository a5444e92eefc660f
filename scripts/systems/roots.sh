# shellcheck shell=bash
# Fresh Debian systems in folders. Source it from the top of the checkout, as root.

roots=$(realpath -m "${ROOTS:-build/systems}")

# make_root NAME SUITE: a minimal system, with an ordinary user named "user".
make_root() {
  local root=$roots/$1 base=$roots/$2.base
  [ ! -d "$root" ] || return 0
  if [ ! -d "$base" ]; then
    rm -rf "$base.new"
    mkdir -p "$base.new"
    quietly unshare --mount debootstrap --variant=minbase "$2" "$base.new" ${MIRROR:+"$MIRROR"}
    mv "$base.new" "$base"
  fi
  rm -rf "$root.new"
  cp -a --reflink=auto "$base" "$root.new"
  echo force-unsafe-io >"$root.new/etc/dpkg/dpkg.cfg.d/scratch"
  # A snapshot of the archive is taken as this machine's own apt takes it.
  apt-config dump Acquire::Check-Valid-Until >"$root.new/etc/apt/apt.conf.d/host"
  [ -e "$root.new/etc/hosts" ] || printf '127.0.0.1 localhost %s\n' "$(uname -n)" >"$root.new/etc/hosts"
  chroot "$root.new" useradd --create-home --uid 1000 user
  mv "$root.new" "$root"
}

# enter NAME USER COMMAND...: runs it in /srv/babelspec, if that is there. No mount or process outlives it.
# The root is pivoted to, since the kernel refuses user namespaces in a chroot.
enter() {
  local root=$roots/$1 user=$2 home=/home/$2 path=/usr/bin
  [ "$user" != root ] || home=/root path=/usr/sbin:/usr/bin
  mkdir -p "$roots/ccache" "$root/var/cache/ccache"
  chmod 777 "$roots/ccache"
  # shellcheck disable=SC2016 # For the inner shell.
  unshare --mount --pid --fork --kill-child bash -ec '
    mount --bind "$1" "$1"
    cd "$1"
    mount -t proc proc proc
    mount --rbind /dev dev
    mount --rbind /sys sys
    mount --bind ../ccache var/cache/ccache
    pivot_root . mnt
    hash -r
    umount --lazy /mnt
    cd /srv/babelspec 2>/dev/null || cd /
    "${@:2}"
    exit' - "$root" setpriv --reuid "$user" --regid "$user" --init-groups \
    env -i HOME="$home" PATH="$path" LANG=C.UTF-8 ${JOBS:+"JOBS=$JOBS"} \
    CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_DIR=/var/cache/ccache CCACHE_UMASK=000 "${@:3}"
}

# add_packages NAME PACKAGE...
add_packages() {
  quietly enter "$1" root apt-get -qq update
  quietly enter "$1" root DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "${@:2}"
}

# copy_checkout NAME USER: as a clone would be, but an earlier build/ is kept.
copy_checkout() {
  local checkout=$roots/$1/srv/babelspec owner=0
  [ "$2" = root ] || owner=1000
  mkdir -p "$checkout"
  find "$checkout" -mindepth 1 -maxdepth 1 ! -name build -exec rm -rf {} +
  git ls-files -z --cached --others --exclude-standard | tar -c --null -T - | tar -x -C "$checkout"
  chown -R $owner:$owner "$checkout"
}
