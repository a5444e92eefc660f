#!/usr/bin/env bash
# The kernel forwards by babelref's source-specific (RFC 9079) and v4-via-v6 (RFC 9229) routes.
# shellcheck source=reference/daemon/tests/lib.sh
. "$(dirname "$0")/lib.sh"

# write NODE ENTRY...
write() { { printf '%s\n' 'source-specific = true' 'v4-via-v6 = true' && cat fast.toml && printf '%s\n' "${@:2}"; } >"$1.toml"; }
reload() { write "$@" && now at "$1" "$babelref" reload; }
announce() { printf '[[announce]]\nprefix = "%s"\n' "$1" && printf '%s\n' "${2:+source = \"$2\"}"; }
# takes SOURCE DESTINATION PATTERN: what a's kernel does with such a packet.
takes() { grep -Eq "$3" <<<"$(ip -n a route get "$2" from "$1" 2>&1)"; }

ip -n a route add unreachable ::/0 from 100::/64 || { echo "skipped: the kernel has no source-specific routes" && exit 77; }
ip -n a route delete unreachable ::/0 from 100::/64
plug wire
for node in a b; do ip -n $node -4 address flush dev wire; done
inside=2001:db8:5::1 outside=2001:db8:6::1 site=2001:db8:b::/48 host=2001:db8:b::1
write a
write b "$(announce 203.0.113.0/24)" "$(announce ::/0 2001:db8:5::/48)"
start a wire
start b wire

echo "IPv4 is routed through a link that has no IPv4 address"
eventually has_route a '^203.0.113.0/24 via inet6 fe80::b dev wire proto 66'

echo "a source-specific default route takes only its own packets"
eventually takes $inside $host 'via fe80::b'
now takes $outside $host 'unreachable'
now reports a 'any(.routes[]; .prefix == "::/0" and .source_prefix == "2001:db8:5::/48" and .selected)'

echo "a source-specific route does not hide the ordinary route to its prefix"
reload b "$(announce $site)" "$(announce $site 2001:db8:5::/48)"
eventually has_route a "^$site from 2001:db8:5::/48 via fe80::b"
eventually takes $outside $host 'via fe80::b'
eventually takes fd00::1 $host 'via fe80::b'

echo "routes that are deleted come back"
ip -n a -6 route flush proto 66
eventually has_route a "^$site from 2001:db8:5::/48 via fe80::b"
eventually has_route a "^$site from ::/1 via fe80::b"
ip -n a route delete $site from ::/1
eventually has_route a "^$site from ::/1 via fe80::b"

echo "each is retracted without the other, and nothing is left behind"
reload b "$(announce $site 2001:db8:5::/48)"
eventually takes $outside $host 'No route|unreachable'
eventually takes $inside $host 'via fe80::b'
reload b "$(announce $site)"
eventually lacks_route a "$site from"
eventually takes $inside $host 'via fe80::b'

echo "a route that would hide one of the node's own is refused"
reload b "$(announce $site 2001:db8:5::/48)"
eventually has_route a "^$site from 2001:db8:5::/48 via fe80::b"
reload a "$(announce $site)"
eventually reports a 'any(.routes[]; .source_prefix == "2001:db8:5::/48" and .refused)'
eventually lacks_route a "$site from"

echo "a source-specific route of the kernel is redistributed, and hides nothing"
reload b "$(announce $site)"
ip -n a route add blackhole $site from 2001:db8:7::/48
reload a '[[redistribute]]' 'prefix = "::/0"' 'source = "2001:db8::/32"'
eventually reports b 'any(.routes[]; .source_prefix == "2001:db8:7::/48" and .next_hop == "fe80::a")'
eventually takes $outside $host 'via fe80::b'

echo "a crashed run's routes are removed, and with the extensions off none is learnt"
reload b "$(announce 203.0.113.0/24)" "$(announce ::/0 2001:db8:5::/48)" "$(announce $site)"
eventually has_route a '^default from 2001:db8:5::/48 via fe80::b'
kill -KILL "${pid[a]}" && { wait "${pid[a]}" || true; }
rm a.toml
start a wire
eventually learnt a $site 0
now lacks_route a '(from|inet6).* proto 66'
now reports a '[.routes[].prefix] == ["2001:db8:b::/48"]'
stop a
