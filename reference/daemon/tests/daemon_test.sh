#!/usr/bin/env bash
# babelref from start to stop, as links and addresses come and go.
# shellcheck source=reference/daemon/tests/lib.sh
. "$(dirname "$0")/lib.sh"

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
