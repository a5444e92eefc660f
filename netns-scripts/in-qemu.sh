#!/usr/bin/env bash
# Runs a script in a QEMU guest with Debian's kernel, which has netem. The guest has no network card, and
# sees this machine's files read-only. The exit status is the script's.
# Usage: in-qemu.sh SCRIPT [ARGUMENT...]
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
top=$(realpath "$(dirname "$0")/..")
# shellcheck source=scripts/setup.sh
. "$top/scripts/setup.sh"
guest=$top/build/guest
[ -e "$top/CMakeLists.txt" ] || guest=${XDG_CACHE_HOME:-$HOME/.cache}/babelspec/guest # As installed.

[[ $# -gt 0 && $1 != -* ]] || die "usage: $0 SCRIPT [ARGUMENT...]"
command -v "$1" >/dev/null || die "$1 is not a program"
[ "$(uname -m)" = x86_64 ] || die "the guest runs this machine's programs, so this has to be an x86-64 one"

# Keeps the kernel and the few modules that the guest needs. The package is never installed.
unpack_kernel() {
  local package tree=$guest.new/tree module
  package=$(apt-cache depends linux-image-amd64 2>/dev/null | awk '/Depends: linux-image/ { print $2; exit }')
  [ "$package" ] || die "apt does not know linux-image-amd64; this needs Debian, after apt-get update"
  rm -rf "$guest.new"
  unpack_package "$package" "$tree"
  mv "$tree"/boot/vmlinuz-* "$guest.new/kernel"
  [ -e "$tree/lib" ] || ln -s usr/lib "$tree/lib"
  local version=${package#linux-image-} count=10
  depmod --basedir "$tree" "$version"
  mkdir "$guest.new/modules"
  modprobe --dirname "$tree" --set-version "$version" --config /dev/null --show-depends --all \
    virtio_pci 9pnet_virtio 9p veth sch_netem | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
    while read -r module; do mv "$module" "$guest.new/modules/$((count++))-${module##*/}"; done
  rm -r "$tree"
  mv "$guest.new" "$guest"
}

mkdir -p "${guest%/*}"
(
  flock 9
  cd "$top"
  install_packages netem
  [ -d "$guest" ] || unpack_kernel
) 9>"$guest.lock"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch"/root/{bin,host}
cp -r "$guest/modules" "$scratch/root"
cp "$(command -v busybox)" "$scratch/root/bin"
cat >"$scratch/root/init" <<'INIT'
#!/bin/busybox sh
for module in /modules/*; do busybox insmod "$module"; done
busybox mount -t 9p -o ro,trans=virtio,version=9p2000.L,cache=loose,msize=512000 host /host
for place in proc:proc sysfs:sys devtmpfs:dev tmpfs:run; do busybox mount -t "${place%:*}" none "/host/${place#*:}"; done
busybox ln -s /proc/self/fd /host/dev/fd
busybox cp /job /bin/busybox /host/run
busybox stty -opost
exec busybox switch_root /host /bin/bash /run/job
INIT
chmod +x "$scratch/root/init"
cat >"$scratch/root/job" <<JOB
export PATH=${PATH@Q} ${BABELSPEC:+BABELSPEC=${BABELSPEC@Q}}
cd ${PWD@Q} && ${*@Q}
echo \$? >/dev/ttyS1
/run/busybox reboot -f
JOB
(cd "$scratch/root" && find . | busybox cpio -o -H newc >../initramfs 2>/dev/null)

setpriv --pdeathsig KILL timeout --foreground "${GUEST_SECONDS:-1800}" setpriv --pdeathsig KILL \
  qemu-system-x86_64 -accel tcg -m 1G -nodefaults -nic none -display none -no-reboot \
  -kernel "$guest/kernel" -initrd "$scratch/initramfs" \
  -append 'console=ttyS0 loglevel=0 panic=-1 mitigations=off cryptomgr.notests' \
  -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
  -serial stdio -serial "file:$scratch/status" </dev/null || die "QEMU failed, or ran out of time"
status=$(tr -dc 0-9 <"$scratch/status")
[ "$status" ] || die "the guest stopped before the script had ended"
exit "$status"
