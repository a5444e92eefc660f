#!/usr/bin/env bash
# usage: arm-guest.sh PROGRAM [ARGUMENT...]
# Runs a cross-built program in an emulated aarch64 machine with Debian's kernel, BusyBox and babeld, and no
# network card. The guest has a copy of the cross builds' programs. The exit status is the program's.
set -euo pipefail
# shellcheck source=scripts/setup.sh
. scripts/setup.sh
guest=$PWD/build/arm-guest

if [ ! -d "$guest" ]; then
  kernel=$(apt-cache depends linux-image-arm64:arm64 | awk '/Depends: linux-image/ { print $2; exit }')
  for package in "${kernel%:*}" babeld busybox-static; do unpack_package "$package:arm64" "$guest.new"; done
  mapfile -t libraries <"$guest.new/babeld:arm64.libraries"
  apt_install "${libraries[@]/%/:arm64}"
  mv "$guest.new" "$guest"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$scratch/root
mkdir -p "$root"/{dev,etc,modules,proc,run,sys,tmp,usr/{bin,lib,sbin},var,work}
ln -s usr/bin usr/lib "$root"
cp "$guest/usr/bin/busybox" "$root/usr/bin"
cp "$guest/usr/sbin/babeld" "$root/usr/sbin"
cp --parents -a /usr/lib/ld-linux-aarch64.so.1 /usr/lib/aarch64-linux-gnu/*.so.* "$root"
for module in overlay tun veth; do find "$guest" -name "$module.ko.xz" -exec cp {} "$root/modules" \;; done
find build -path 'build/arm-guest*' -prune -o -type f \
  \( -name babelspec -o -name babelref -o -path '*/libexec/*' \) \
  -exec cp --parents -t "$root/work" {} +

cat >"$root/init" <<INIT
#!/bin/busybox sh
/bin/busybox --install -s /usr/bin
export PATH=/usr/bin:/usr/sbin
for module in /modules/*; do insmod \$module; done
mount -t proc none /proc && mount -t sysfs none /sys && mount -t devtmpfs none /dev
cd /work
stty -opost
uname -sm
{ ${*@Q}; echo "exit status \$?"; } 2>&1 </dev/null | cat
poweroff -f
INIT
chmod +x "$root/init"
(cd "$root" && find . | cpio --quiet -o -H newc >../initramfs)

timeout --foreground 1800 qemu-system-aarch64 -accel tcg -machine virt -cpu cortex-a72 -m 2G -nodefaults -nic none \
  -display none -no-reboot -serial stdio -kernel "$guest"/boot/vmlinuz-* -initrd "$scratch/initramfs" \
  -append 'console=ttyAMA0 loglevel=0 panic=-1 mitigations=off cryptomgr.notests' </dev/null |
  tee "$scratch/console"
status=$(sed -n 's/^exit status //p' "$scratch/console")
[ "$status" ] || die "the guest stopped before the program had ended"
exit "$status"
