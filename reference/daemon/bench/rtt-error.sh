#!/usr/bin/env bash
# The error in RTT samples while every CPU is busy, for DURATION (120) seconds. Two daemons of each kind are
# joined by bare veth pairs, whose true RTT is microseconds, so the RTT in their timestamps is all error.
# Many links give many samples with the default timers. It needs tcpdump.

# shellcheck source=netns-scripts/lib.sh
. "$(dirname "$0")/../../../netns-scripts/lib.sh"

[ $# -gt 0 ] || targets=(babelref babeld)
count=${#targets[@]}
for ((pair = 0; pair < 2 * count; pair++)); do routers "r$pair"; done

captures=()
for ((pair = 0; pair < count; pair++)); do
  one=r$pair other=r$((pair + count))
  for ((wire = 0; wire < 50; wire++)); do
    ip -n "$one" link add "wire$wire" up type veth peer name "wire$wire" netns "$other"
    ip -n "$other" link set "wire$wire" up
    interfaces[$one]+=" wire$wire"
    interfaces[$other]+=" wire$wire"
  done
  start "$one" >/dev/null
  start "$other" >/dev/null
done
sleep 15 # The burst of start-up is left out.

for ((spinner = 0; spinner < 2 * $(nproc); spinner++)); do
  timeout "${DURATION:-120}" sh -c 'while :; do :; done' &
done
for ((pair = 0; pair < count; pair++)); do
  ip netns exec "r$pair" timeout "${DURATION:-120}" tcpdump -i any -w - udp port 6696 >"/run/$pair.pcap" 2>/dev/null &
  captures+=($!)
done
wait "${captures[@]}" || true
check_daemons

for ((pair = 0; pair < count; pair++)); do
  "$BABELSPEC" replay "/run/$pair.pcap" --rtt-csv /run/rtt.csv >/dev/null || [ $? = 1 ]
  awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "rtt_us") column = i; next } $column != "" { print $column }' /run/rtt.csv |
    sort -n | awk -v name="${targets[pair]}" '{ error[NR] = $1 } END {
      printf "%-10s %5d samples: median %d us, 99th percentile %d us\n", name, NR, error[int((NR + 1) / 2)], error[int(NR * 0.99)] }'
done
