#!/usr/bin/env bash
# babelref follows changes to its file, and to the kernel's routes that it redistributes.
# shellcheck source=reference/daemon/tests/lib.sh
. "$(dirname "$0")/lib.sh"

# write LINE...: a's file. Its own lines start at the seventh.
write() { { cat fast.toml && printf '%s\n' '[[interface]]' 'name = "wire"' "$@"; } >a.toml; }
reload() { write "$@" && now at a "$babelref" reload; }
announce() { printf '[[announce]]\nprefix = "%s"\nmetric = %s\n' "$1" "${2:-0}"; }
never_learnt() { reports b "all(.routes[]; .prefix != \"$1\")"; }

plug wire
plug other
write "$(announce 2001:db8:a::/48)"
start a
start b wire other "${b_announces[@]}"
eventually has_route a "$via_b6"
eventually learnt b 2001:db8:a::/48 0

echo "prefixes and intervals change, and the neighbour and its routes stay"
eventually reports a '.neighbours[0].rtt_samples >= 20'
reload 'hello-interval = "300ms"' "$(announce 2001:db8:aa::/48 7)"
now reports a '.neighbours[0].rtt_samples >= 20'
eventually learnt b 2001:db8:aa::/48 7
eventually learnt b 2001:db8:a::/48 65535

echo "a bad file is refused with its line, and the old one stays in force"
write 'helo-interval = "1s"'
refuses "a.toml:7: " ip netns exec a "$babelref" reload
write '[kernel]' 'table = 9'
refuses "a.toml:7: kernel: changing this takes a restart" ip netns exec a "$babelref" reload
rm a.toml
refuses "a.toml" ip netns exec a "$babelref" reload
now reports a 'any(.routes[]; .prefix == "2001:db8:aa::/48" and .selected)'

echo "a filter comes and goes"
reload '[[filter]]' 'prefix = "0.0.0.0/0"' 'interface = "wire"'
now lacks_route a "$via_b4"
eventually has_route a "$via_b6"
reload
eventually has_route a "$via_b4"

echo "an interface comes and goes, and a filter follows its name"
{ cat fast.toml && printf '%s\n' '[[interface]]' 'name = "other"' '[[interface]]' 'name = "wire"' \
  '[[filter]]' 'prefix = "::/0"' 'interface = "wire"'; } >a.toml
now at a "$babelref" reload
eventually has_route a '^2001:db8:b::/48 via fe80::b dev other'
reload
now reports a '[.interfaces[].name] == ["wire"] and [.neighbours[].interface] == ["wire"]'
eventually has_route a "$via_b6"

echo "kernel routes that match the list are announced as they come and go"
ip -n a route add blackhole 10.1.0.0/16
ip -n a route add blackhole 10.66.0.0/16
ip -n a route add blackhole 10.3.3.0/25
reload '[[redistribute]]' 'prefix = "10.66.0.0/16"' 'deny = true' \
  '[[redistribute]]' 'prefix = "0.0.0.0/0"' 'max-length = 24' 'metric = 5' \
  '[[redistribute]]' 'prefix = "::/0"' 'protocol = 4'
eventually learnt b 10.1.0.0/16 5
ip -n a route add 2001:db8:d::/48 dev other proto boot
ip -n a route add 2001:db8:e::/48 dev other proto static table 7
ip -n a route add 2001:db8:c::/48 dev other proto static
ip -n a route add 10.2.0.0/16 dev other
eventually learnt b 2001:db8:c::/48 0
eventually learnt b 10.2.0.0/16 5
for prefix in 10.66.0.0/16 10.3.3.0/25 2001:db8:d::/48 2001:db8:e::/48; do now never_learnt $prefix; done
now reports a 'all(.routes[]; .prefix != "203.0.113.0/24" or .next_hop)' # Its own are not taken back.
ip -n a route delete 2001:db8:c::/48
eventually learnt b 2001:db8:c::/48 65535
ip -n a link set other down # The kernel does not say that the IPv4 route is gone.
eventually learnt b 10.2.0.0/16 65535
reload
eventually learnt b 10.1.0.0/16 65535
stop a

echo "--redistribute needs no file, but reload does"
ip netns exec a "$babelref" wire --redistribute 10.0.0.0/8 2>>a.log &
pid[a]=$!
eventually reports a 'any(.routes[]; .prefix == "10.3.3.0/25" and .selected)'
refuses "without --config" ip netns exec a "$babelref" reload
stop a

echo "a file of schema 1 runs and reloads"
cp "$source/reference/daemon/tests/schema-1.toml" a.toml
start a
eventually reports a '.router_id == "02:00:00:00:00:00:0a:ff" and (.routes | length) == 2'
now at a "$babelref" reload
stop a
