#!/usr/bin/env bash
# Times babelspec replay beside tcpdump, and compares its memory on a file and on one ten times as long.
# Usage: speed.sh [CAPTURE]   The capture, by default pcaps/babeld.pcap, is repeated to 260,000 packets.
set -euo pipefail
# shellcheck source=scripts/bench.sh
. "$(dirname "$0")/../../../scripts/bench.sh"

babelspec=${BABELSPEC:-$top/build/babelspec}
hash tcpdump "$babelspec" 2>/dev/null || die "this needs tcpdump and $babelspec"
[ -x /usr/bin/time ] || die "this needs GNU time"
repeat_capture "${1:-$top/pcaps/babeld.pcap}" 260000 "$work/usual.pcap"
repeat_capture "$work/usual.pcap" 2600000 "$work/long.pcap"

peer() { tcpdump -nv -r - <"$work/usual.pcap"; }
# Without TZ, the C library looks at /etc/localtime for each packet, which costs much on some machines.
peer_with_zone() { TZ=UTC peer; }
summary() { "$babelspec" replay "$work/usual.pcap"; }
decode() { "$babelspec" replay "$work/usual.pcap" --decode; }

peak_kib() {
  /usr/bin/time -f %M -o "$work/peak" "$babelspec" replay "$1" >/dev/null 2>&1 || true
  tail -n 1 "$work/peak"
}

race peer peer_with_zone summary decode
ratio "CPU seconds, tcpdump -nv / replay" "${seconds[peer]}" "${seconds[summary]}" '>=' 8
ratio "CPU seconds, tcpdump -nv / replay --decode" "${seconds[peer]}" "${seconds[decode]}" '>=' 2
ratio "CPU seconds, TZ=UTC tcpdump -nv / replay" "${seconds[peer_with_zone]}" "${seconds[summary]}"
ratio "peak KiB, 2,600,000 packets / 260,000" "$(peak_kib "$work/long.pcap")" "$(peak_kib "$work/usual.pcap")" '<=' 1.05
all_targets_met
