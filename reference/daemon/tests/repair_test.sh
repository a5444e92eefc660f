#!/usr/bin/env bash
# babelref keeps routing while others interfere with it, and with its routes.
# shellcheck source=reference/daemon/tests/lib.sh
. "$(dirname "$0")/lib.sh"

# b, then a, then c: a passes b's routes on to c.
ip netns add c
ip -n a link add onward type veth peer name onward netns c
for node in a c; do ip -n $node link set onward up; done
ip -n a address add 192.0.2.1/24 dev onward
ip -n c address add 192.0.2.3/24 dev onward
plug wire
start a wire onward --transport ipv4
start b wire --transport ipv4 "${b_announces[@]}"
start c onward --transport ipv4
eventually learnt c 2001:db8:b::/48 96
eventually learnt c 203.0.113.0/24 96

echo "routes that are deleted, flushed or changed are put back"
ip -n a route delete 2001:db8:b::/48
eventually has_route a "$via_b6"
ip -n a -4 route flush proto 66
eventually has_route a "$via_b4"
ip -n a route replace 203.0.113.0/24 via 198.51.100.9 metric 6696
eventually has_route a "$via_b4"

echo "even if the news of it is lost in a flood"
kill -STOP "${pid[a]}"
for n in {1..5000}; do echo "route add blackhole 2001:db8:f:$n::/64 table 7"; done | ip -n a -batch -
ip -n a route delete 203.0.113.0/24
kill -CONT "${pid[a]}"
eventually has_route a "$via_b4"

echo "a route that the kernel refuses is retracted, and returns when it is taken"
ip -n a link set wire mtu 1200 # Too small for IPv6.
eventually learnt c 2001:db8:b::/48 65535
eventually reports a 'any(.routes[]; .prefix == "2001:db8:b::/48" and .refused and (.selected | not))'
eventually has_route a "$via_b4"
ip -n a link set wire mtu 1500
eventually has_route a "$via_b6"
eventually learnt c 2001:db8:b::/48 96

echo "one that is refused from the start is never advertised"
stop c
stop a
ip -n a link set wire mtu 1200
start c onward --transport ipv4
start a wire onward --transport ipv4
eventually reports a 'any(.routes[]; .prefix == "2001:db8:b::/48" and .refused)'
eventually learnt c 203.0.113.0/24 96
now reports c 'all(.routes[]; .prefix != "2001:db8:b::/48")'
ip -n a link set wire mtu 1500
eventually learnt c 2001:db8:b::/48 96

echo "a hold that is deleted is put back"
printf 'schema = 1\n[defaults]\nhello-interval = "200ms"\nupdate-interval = "1min"\n' >a.toml
for n in {1..3000}; do printf '[[announce]]\nprefix = "2001:db8:a:%s::/64"\n' "$n"; done >>a.toml
stop c
stop a
start a wire --transport ipv4
eventually has_route a "$via_b4"
stop b
eventually has_route a '^unreachable 203.0.113.0/24'
ip -n a route delete 203.0.113.0/24
eventually has_route a '^unreachable 203.0.113.0/24'

echo "a client that does not read the status keeps no socket from being opened again"
start b wire --transport ipv4 "${b_announces[@]}"
kill -STOP "${pid[a]}"
ip netns exec a "$babelref" status --json >status.json &
client=$!
has_asked() { at a ss -Hxa | awk '$2 == "ESTAB" && $4 > 0 { found = 1 } END { exit !found }'; }
eventually has_asked
kill -STOP $client
kill -CONT "${pid[a]}"
eventually has_route a "$via_b4"
ip -n a address delete 198.51.100.1/24 dev wire
eventually reports a '.interfaces[0].state == "no IPv4 address"'
ip -n a address add 198.51.100.11/24 dev wire
eventually reports b 'any(.neighbours[]; .address == "198.51.100.11" and .cost < 65535)'
! grep -q 'port' a.log || fail "the port was taken"
kill -CONT $client
now wait $client
now jq -e '.routes | length >= 3000' status.json >/dev/null
stop a

echo "SIGHUP stops it, but not under nohup"
env --default-signal=HUP ip netns exec a "$babelref" wire 2>>a.log &
eventually reports a .router_id
kill -HUP $!
now wait $!
ip netns exec a nohup "$babelref" --config fast.toml wire --transport ipv4 >>a.log 2>&1 &
pid[a]=$!
eventually reports a .router_id
kill -HUP "${pid[a]}"
eventually has_route a "$via_b4"
eventually reports a .router_id
stop a
