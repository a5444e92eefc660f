#!/usr/bin/env bash
# Two daemons, a and b, in namespaces that end with this script. Usage: daemon_test.sh BABELREF
set -euo pipefail
babelref=$1
source=$(cd "$(dirname "$0")/../../.." && pwd)
isolate=(unshare --map-root-user --net --mount --pid --fork --kill-child --mount-proc)
if [ $$ != 1 ]; then
  "${isolate[@]}" true || { echo "skipped: namespaces are not allowed here" && exit 77; }
  exec "${isolate[@]}" "$0" "$@"
fi
PATH=$PATH:/usr/sbin:/sbin
mount -t tmpfs tmpfs /run
cd /run
declare -A pid

fail() {
  echo "FAILED: $*"
  for node in a b; do
    tail -v "$node.log"
    at "$node" "$babelref" status || true
    routes "$node"
  done
  exit 1
}
at() { ip netns exec "$@"; }
routes() { ip -n "$1" -4 route && ip -n "$1" -6 route; }
has_route() { grep -Eq "$2" <<<"$(routes "$1")"; }
lacks_route() { ! has_route "$@"; }
reports() { at "$1" "$babelref" status --json 2>/dev/null | jq -en "input | $2" >/dev/null 2>&1; }
now() { "$@" || fail "$*"; }
eventually() {
  local deadline=$((SECONDS + 60))
  until "$@"; do
    [ $SECONDS -lt $deadline ] || fail "$*"
    sleep 0.05
  done
}
# refuses MESSAGE COMMAND...
refuses() {
  local output status=0
  output=$(timeout 60 "${@:2}" 2>&1) || status=$?
  [[ $status = 2 && $output = *"$1"* ]] || fail "${*:2} gave status $status and: $output"
}
start() {
  ip netns exec "$1" "$babelref" --config fast.toml "${@:2}" 2>>"$1.log" &
  pid[$1]=$!
}
stop() { kill -TERM "${pid[$1]}" && now wait "${pid[$1]}"; }
plug() {
  ip -n a link add "$1" type veth peer name "$1" netns b
  local node host=1
  for node in a b; do
    ip -n $node link set "$1" addrgenmode none up
    ip -n $node address add fe80::$node/64 dev "$1" nodad
    ip -n $node address add "198.51.100.$((host++))/24" dev "$1"
  done
}

cat >fast.toml <<'TOML'
schema = 1
[defaults]
hello-interval = "200ms"
update-interval = "2s"
TOML
for node in a b; do ip netns add $node && ip -n $node link set lo up; done
b_announces=(--announce 2001:db8:b::/48 --announce 203.0.113.0/24)
via_b6='^2001:db8:b::/48 via fe80::b dev wire proto 66 metric 6696'
via_b4='^203.0.113.0/24 via 198.51.100.2 dev wire proto 66 metric 6696'

echo "an interface that appears after the start is used, and one that was not named is left alone"
refuses "no babelref is running" ip netns exec a "$babelref" status
plug other
start a wire --announce 2001:db8:a::/48
start b wire other "${b_announces[@]}"
eventually reports a '.interfaces[0].state == "absent"'
plug wire
eventually has_route a "$via_b6"
eventually has_route a "$via_b4"
eventually has_route b '^2001:db8:a::/48 via fe80::a dev wire'
now reports b '[.neighbours[].interface] == ["wire"]'
ip -n a link delete other

echo "status shows neighbours, RTTs and routes"
eventually reports a '.neighbours[0] | .address == "fe80::b" and .rxcost == 96 and .rtt_us != null'
eventually reports a 'any(.routes[]; .prefix == "2001:db8:b::/48" and .selected and .next_hop == "fe80::b")'
shows() { grep -Eq "$1" <<<"$(at a "$babelref" status)"; }
eventually shows '^fe80::b +wire .* ms$'
eventually shows '^203.0.113.0/24 +198.51.100.2 +wire .* selected$'
at a "$babelref" status --json >status.json
now "$source/support/tests/keeps-fields.sh" "$source/reference/daemon/tests/status-schema-1.json" status.json

echo "a packet's time in the socket is no part of the RTT"
waits_unnoticed() {
  kill -STOP "${pid[a]}" && sleep 1.5 && kill -CONT "${pid[a]}"
  reports a '.neighbours[0].rtt_us | . != null and . < 50000'
}
eventually waits_unnoticed

echo "a second daemon is refused before it touches a route"
refuses "another babelref is running" ip netns exec a "$babelref" wire
eventually has_route a "$via_b6"

echo "addresses change"
ip -n b -batch - <<<$'address add fe80::bb/64 dev wire nodad\naddress delete fe80::b/64 dev wire'
eventually has_route a '^2001:db8:b::/48 via fe80::bb '
ip -n b -batch - <<<$'address delete 198.51.100.2/24 dev wire\naddress add 198.51.100.22/24 dev wire'
eventually has_route a '^203.0.113.0/24 via 198.51.100.22 '

echo "routes that the kernel dropped in a flap too short to see are put back"
kill -STOP "${pid[a]}"
ip -n a -batch - <<<$'link set wire down\nlink set wire up\naddress add fe80::a/64 dev wire nodad'
now lacks_route a 'via fe80::bb'
kill -CONT "${pid[a]}"
eventually has_route a '^2001:db8:b::/48 via fe80::bb '

echo "an interface vanishes, its routes are held as unreachable, and it returns"
ip -n a link delete wire
eventually has_route a '^unreachable 2001:db8:b::/48'
eventually has_route a '^unreachable 203.0.113.0/24'
plug wire
eventually has_route a "$via_b6"
now lacks_route a '^unreachable 2001'

echo "after kill -9, a restart clears its own routes and no others"
ip -n a route add 2001:db8:b::/48 via fe80::c dev wire proto babel
ip -n a route add 203.0.113.0/24 via 198.51.100.3 proto bird metric 32
eventually has_route a "$via_b4"
kill -KILL "${pid[a]}"
wait "${pid[a]}" 2>/dev/null || true
now has_route a 'proto 66'
start a absent
eventually lacks_route a 'proto 66'
stop a
now has_route a '^2001:db8:b::/48 via fe80::c .* proto babel'
now has_route a '^203.0.113.0/24 via 198.51.100.3 .* proto bird'

echo "it does not start where it could replace another's route, or may change none"
ip -n a route add 2001:db8:c::/48 dev wire metric 6696
refuses "2001:db8:c::/48 has priority 6696" ip netns exec a "$babelref" wire
ip -n a route delete 2001:db8:c::/48
refuses "CAP_NET_ADMIN" ip netns exec a setpriv --bounding-set=-net_admin "$babelref" wire

echo "SIGTERM retracts its routes and removes them from the kernel"
start a wire --announce 2001:db8:a::/48
eventually has_route a "$via_b6"
eventually has_route b '^2001:db8:a::/48 via'
stop a
now lacks_route a 'proto 66'
eventually reports b 'any(.routes[]; .prefix == "2001:db8:a::/48" and .advertised_metric == 65535)'
eventually has_route b '^unreachable 2001:db8:a::/48'
eventually lacks_route b '2001:db8:a::/48'
stop b

echo "Babel runs over IPv4"
start a wire --transport ipv4
start b wire --transport ipv4 "${b_announces[@]}"
eventually has_route a "$via_b4"
eventually has_route a "$via_b6"
eventually reports a '.neighbours[0] | .address == "198.51.100.2" and .rtt_us != null'
now reports a '.counters | .kernel_refusals == 0 and .send_failures == 0'

echo "and over a point-to-point link"
ip -n a -batch - <<<$'address add 10.0.0.1 peer 192.168.0.1 dev wire\naddress delete 198.51.100.1/24 dev wire'
ip -n b -batch - <<<$'address add 192.168.0.1 peer 10.0.0.1 dev wire\naddress delete 198.51.100.2/24 dev wire'
eventually has_route a '^203.0.113.0/24 via 192.168.0.1 '
