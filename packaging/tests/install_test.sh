#!/usr/bin/env bash
# An installation works after it has been moved, and with the checkout and the build folder out of sight.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"

prefix="$scratch/moved here"
install_and_move "$prefix"
share=$prefix/share/babelspec

# Every option and command of every --help is in the man page.
for program in babelspec babelref; do
  gzip -dc "$prefix/share/man/man1/$program.1.gz" >page
  ends 0 '^$' groff -man -ww -z page
  groff -man -Tascii -P-cbou -rLL=300n page >text
  help=$("$prefix/bin/$program" --help)
  for command in $("$prefix/bin/$program" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\).*/\1/p'); do
    grep -q "^ *$program $command " text || fail "the page of $program lacks $command"
    help+=$'\n'$("$prefix/bin/$program" "$command" --help)
  done
  while read -r option; do
    grep -qE -- "^ +(-., )?$option( |$)" text || fail "the page of $program lacks $option"
  done < <(options_in_help <<<"$help")
done

manual=$prefix/share/doc/babelspec
links=$(grep -ohP '(?<!\[)]\(\K[^#)]+' "$manual"/*.md | grep -v ://)
for link in $links; do [ -e "$manual/$link" ] || fail "the installed manual links to $link, which is not there"; done

unshare --map-root-user --mount --net true || skip "namespaces are not allowed here, so nothing installed was run"
without_checkout() {
  # shellcheck disable=SC2016
  unshare --map-root-user --mount sh -ec 'mount -t tmpfs tmpfs "$1"; mount -t tmpfs tmpfs "$2"; shift 2; exec "$@"' \
    sh "$build" "$top" env -u BABELSPEC "$@"
}
babelspec() { without_checkout "$prefix/bin/babelspec" "$@"; }

cp "$top/pcaps/babeld.pcap" .
succeeds "$build/babelspec" replay babeld.pcap --decode
decoded=$output
ends 0 Hello babelspec replay babeld.pcap --decode
[ "$output" = "$decoded" ] || fail "the installed program decodes the capture differently"
ends 0 '"packets": *[1-9]' babelspec replay babeld.pcap --json
succeeds babelspec lab "$share/scenarios/diamond.toml"

# The sandbox, the clock library and babelref are all found.
passes() {
  succeeds babelspec certify "$@" --clock virtual --only rfc8966/4.2/bad-magic --only rfc8966/4.2/trailer-tlvs
  [ "$(jq '[.cases[] | select(.verdict == "pass")] | length' "out/${1//*babeld*/babeld}/report.json")" = 2 ] ||
    fail "two cases should have passed:"$'\n'"$output"
}
passes babelref

cat >script.sh <<SCRIPT
. ${share@Q}/netns-scripts/lib.sh
routers a
"\$BABELSPEC" --version
SCRIPT
ends 0 '^babelspec [0-9]' without_checkout bash script.sh
ends 2 'usage:' without_checkout "$share/netns-scripts/in-qemu.sh"

plugin=$(find "$prefix" -name babelspec.so)
if [ -d "$build/wireshark" ] && hash tshark; then
  [ "$plugin" ] || fail "the plugin was built but not installed"
  # Wireshark ignores the variable as root.
  ends 0 '[0-9]\.[0-9]' env WIRESHARK_PLUGIN_DIR="${plugin%/*/epan/*}" \
    unshare --user tshark -r babeld.pcap -T fields -e babel.rtt
else
  echo "skipped: the plugin, since it is not built or there is no tshark"
fi

for daemon in /usr/sbin/babeld "$build/peers/usr/sbin/babeld" "$top/build/peers/usr/sbin/babeld" ''; do
  [ ! -x "$daemon" ] || break
done
[ "$daemon" ] || skip "babeld is neither installed nor unpacked; all else passed"
cp "$daemon" babeld
passes babeld --binary ./babeld
rm -r out
passes "$share/targets/babeld.toml" --binary ./babeld
