#!/usr/bin/env bash
# install.sh, in a toy project whose build copies the real plugin, with a home folder that tshark then reads.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/../../packaging/tests/common.sh"
hash tshark || skip "tshark is not installed"
plain_user=()
[ "$(id -u)" != 0 ] || plain_user=(unshare --user)
"${plain_user[@]}" true || skip "as root, tshark loads personal plugins only in a user namespace, and none can be made"

mkdir -p "my project"/{dissector,scripts} "my home"
cp "$top"/dissector/{install.sh,babel-rtt.lua} "my project/dissector"
cp "$top/scripts/setup.sh" "my project/scripts"
printf '%s\n' 'build bash' 'dissector bash' >"my project/scripts/packages.txt"
cat >"my project/CMakeLists.txt" <<CMAKE
cmake_minimum_required(VERSION 3.22)
project(toy NONE)
add_custom_target(babelspec-plugin COMMAND cp -r "$build/wireshark" .)
CMAKE

export HOME="$scratch/my home"
unset XDG_CONFIG_HOME WIRESHARK_PLUGIN_DIR
installer="my project/dissector/install.sh"
shown() { "${plain_user[@]}" tshark -r "$top/pcaps/babeld.pcap" -Y babel.rtt -T fields -e "$1" "${@:2}"; }

ends 0 'Installed .*babel-rtt.lua' "$installer" --lua
[ ! -e "my project/build" ] || fail "--lua built something"
ends 0 '^0\.04' shown babel.rtt
ends 0 'Installed .*babelspec.so' "$installer"
ends 0 '^[0-9.]+$' eval 'shown babel.hold_time -E occurrence=f | head -n 1'
ends 0 '^0\.04[0-9]*$' eval 'shown babel.rtt | tail -n 1' # Once, although both are installed.
succeeds "$installer"
succeeds "$installer" --remove
[ -z "$(find "$HOME" -name 'babel*')" ] || fail "--remove left something behind"
! shown babel.rtt >/dev/null 2>&1 || fail "tshark still knows babel.rtt"
succeeds "$installer" --remove
ends 2 'usage:' "$installer" --nonsense
