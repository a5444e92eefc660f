#!/usr/bin/env bash
# The manual's links, tables and figures agree with one another, with the tree, and with what the programs print.
# shellcheck source=packaging/tests/common.sh
. "$(dirname "$0")/common.sh"
export LC_ALL=C
docs=$top/docs
pages=("$top/README.md" "$top/pcaps/README.md" "$docs"/*.md)
babelspec() { "$build/babelspec" "$@"; }

prose() { awk '/^```/ { code = !code; next } !code' "$1"; }

# column PAGE HEADING [N]: the code spans in that column of the tables whose first heading this is.
column() {
  awk -F '|' -v heading=" $2 " -v n="${3:-1}" '!/^\|/ { inside = 0 } inside { print $(n + 1) } $2 == heading { inside = 1 }' \
    "$docs/$1" | grep -oP '\x60\K[^\x60]+(?=\x60(,| |$))'
}

# same WHAT DOCUMENTED PRINTED: two lists, with one item a line.
same() {
  [ "$3" ] || fail "found no $1"
  diff <(sort -u <<<"$2") <(sort -u <<<"$3") || fail "the manual's $1 (<) are not the program's (>)"
}

says() { [[ $(tr '\n' ' ' <"$top/$1") = *"$2"* ]] || fail "$1 should say: $2"; }

for page in "${pages[@]}"; do
  row=$(awk '/^\|/ && last !~ /^\|/ { row = $0; getline; if (!/^\|:?-/) print row } { last = $0 }' "$page")
  [ -z "$row" ] || fail "a table of $page has no heading: $row"
  while IFS='#' read -r file anchor; do
    file=${page%/*}/${file:-${page##*/}}
    [ -e "$file" ] || fail "$page links to $file, which is not there"
    [ -z "$anchor" ] || prose "$file" | sed -n 's/^##* //p' | tr -cd '[:alnum:] _\n-' | tr ' [:upper:]' '-[:lower:]' |
      grep -xF "$anchor" >/dev/null || fail "$page links to $file#$anchor, which has no such heading"
  done < <(prose "$page" | grep -oP '(?<!\[)]\(\K[^):]+(?=\))')
done
same pages "$(grep -oP '^\| .*' "$top/README.md" | grep -oP 'docs/\K[a-z-]+\.md')" "$(cd "$docs" && printf '%s\n' *.md)"

# Every option is explained, and every one that an example uses exists.
while read -r page program command; do
  known=$("$build/$program" ${command:+"$command"} --help | options_in_help)
  [ "$known" ] || fail "found no option of $program $command"
  for option in $known; do
    [[ $option =~ ^--(help|version|verbose)$ ]] || grep -qE -- "$option([^a-z-]|$)" "$docs/$page" ||
      fail "$page does not explain $option of $program $command"
  done
  while read -r option; do
    grep -qxF -- "$option" <<<"$known" || fail "an example gives $option to $program $command, which lacks it"
  done < <(grep -ohP "(^|[/\x60])${program/babelspec/(babelspec|run.sh)} ${command:-(?!status)}[^|#&\x60]*" "${pages[@]}" |
    grep -oP ' \K--[a-z0-9-]+')
done <<'COMMANDS'
babelref.md babelref
certifying.md babelspec certify
certifying.md babelspec list
ci.md babelspec compare
ci.md babelspec init
conversations.md babelspec play
explore.md babelspec explore
labs.md babelspec lab
labs.md babelspec start
replay.md babelspec replay
reports.md babelspec merge
COMMANDS

same scenarios "$(column labs.md Name)" "$(babelspec lab | cut -d ' ' -f 1)"
same modes "$(column certifying.md Mode)" \
  "$(babelspec certify --help | tr -s ' \n' ' ' | grep -oP 'each of these: \K.*?(?=, or all)' | sed 's/, /\n/g')"
same features "$(column targets.md Feature)" "$(babelspec start babelref --features)"
succeeds babelspec certify reference --only rfc8966/3 --only rfc8966/4/
same basics "$(column certifying.md 'The target can' 2)" \
  "$(jq -r '.cases[] | select(.basic).id | ltrimstr("rfc8966/")' out/reference/report.json)"

# Every case that a page names exists. In results.md an id may lack its start, and may have a * in it.
babelspec list --ids >ids
while read -r id; do
  [[ $id = */model-* ]] || grep -qE "(^|/)${id//\*/.*}" ids || fail "the manual names $id, and no case has that id"
done < <(grep -ohP '(rfc\d{4}/|\x60\K)[0-9A-F][0-9.]*/[a-z*][a-z0-9*-]*' "${pages[@]}" | sort -u)

entries=$(wc -l <ids)
rules=$(column monitor.md Id | wc -l)
read -r requirements _ covered _ < <(babelspec requirements | tail -1)
says README.md "$((entries - rules)) cases and $rules monitor rules cover $covered of the RFCs' $requirements "

# Each row of results adds up to the whole suite, and has as many failures as its baseline.
rows=0
while read -r release daemon version pass failed warn skipped; do
  name=${daemon,,}
  [[ $name$version != bird3.* ]] || name=bird3
  [ $((pass + failed + warn + skipped)) = "$entries" ] || fail "the results of $daemon $version do not add up to $entries"
  known=$(sed -n "/^\[known-failures.\"$name\"]/,/^$/p" "$docs/debian-$release-baseline.toml" | grep -c '^"')
  [ "$known" = "$failed" ] || fail "$daemon $version has $failed failures in results.md, and $known in its baseline"
  [ "$release" = 12 ] || grep -qE "^\| $daemon ${version}[^|]*\| $pass \| $failed \| $warn \| $skipped \|" "$top/README.md" ||
    fail "the README's results for $daemon $version are not those of results.md"
  rows=$((rows + 1))
done < <(grep -E '^\| 1[23] \|' "$docs/results.md" | tr -d '|')
[ $rows = 7 ] || fail "results.md should have seven daemons, and has $rows"

for folder in "$top"/{conformance,reference}/*/; do
  grep -qE "^  ([a-z]+, )*$(basename "$folder")[ ,]" "$docs/architecture.md" || fail "architecture.md lacks $folder"
done
# The arrows are followed in the page's order, so a folder can use only what stands above it.
declare -A uses
while IFS='>' read -r users used; do
  for user in ${users%-}; do
    for name in $used; do uses[$user]+=" $name ${uses[$name]-} "; done
  done
done < <(grep -E '^[a-z_ ]+ -> ' "$docs/architecture.md")
while read -r file user name; do
  [[ "$user ${uses[$user]-}" =~ (^| )$name( |$) ]] || fail "$file includes from $name, against architecture.md"
done < <(cd "$top" && grep -rE --exclude-dir={tests,bench,example,mutation,soak} '^#include "(conformance|reference)/' \
  conformance reference dissector support | sed -E 's,^((conformance/|reference/)?([a-z_]+)[^:]*):[^/]*/([a-z_]+).*,\1 \3 \4,')

if [ ! -d "$build/wireshark" ] || ! hash tshark || ! unshare --user true; then
  skip "the plugin's fields, which need the plugin, tshark and user namespaces; all else passed"
fi
# As root, Wireshark would ignore the variable.
fields() { WIRESHARK_PLUGIN_DIR=$1 unshare --user tshark -G fields | awk -F '\t' '$5 == "babel" { print $3 }' | sort; }
# In the manual, `a.b.c`, `.d` stands for a.b.c and either a.b.d or a.b.c.d.
fields "$build/wireshark" >all
same fields "$( (column dissector.md Field && column dissector.md 'Expert info') | awk 'NR == FNR { exists[$0]; next }
    !/^\./ { print whole = $0; sub(/\.[^.]*$/, ""); parent = $0; next }
    { print (whole $0) in exists ? whole $0 : parent $0 }' all -)" "$(fields /nonexistent | comm -13 - all)"
