#!/usr/bin/env bash
# Times tshark with the plugin beside tshark without it.
# Usage: speed.sh [CAPTURE]   The capture, by default pcaps/babeld.pcap, is repeated to 260,000 packets.
set -euo pipefail
# shellcheck source=scripts/bench.sh
. "$(dirname "$0")/../../scripts/bench.sh"

plugin=${WIRESHARK_PLUGIN_DIR:-$top/build/wireshark}
repeat_capture "${1:-$top/pcaps/babeld.pcap}" 260000 "$work/usual.pcap"

# shark FOLDER ARGUMENT...: as root, tshark ignores the folder.
shark() {
  local plain_user=()
  [ "$(id -u)" != 0 ] || plain_user=(unshare -U)
  HOME=$work WIRESHARK_PLUGIN_DIR=$1 "${plain_user[@]}" tshark "${@:2}"
}
shark "$plugin" -G plugins | grep babelspec >/dev/null || die "tshark does not load a plugin from $plugin"

built_in() { shark "$work" -n -r "$work/usual.pcap" "${options[@]}"; }
extended() { shark "$plugin" -n -r "$work/usual.pcap" "${options[@]}"; }

compare() {
  options=("$@")
  race built_in extended
  ratio "CPU seconds, plugin / built-in: tshark -n ${1-}" "${seconds[extended]}" "${seconds[built_in]}" '<=' 1.15
}

compare
compare -Y 'babel.message.metric == 96'
all_targets_met
