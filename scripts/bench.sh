# shellcheck shell=bash
# What the benchmarks of whole programs share.

# shellcheck disable=SC2034 # The callers read it.
top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
runs=${RUNS:-9}
missed=0

die() {
  echo "${0##*/}: $*" >&2
  exit 2
}

# repeat_capture CAPTURE PACKETS OUT: the capture over and over, each copy later than the last.
repeat_capture() {
  local count span
  hash capinfos editcap 2>/dev/null || die "this needs the tools that come with tshark"
  editcap -F pcap "$1" "$work/copy" || die "cannot read $1"
  for (( ; ; )); do
    IFS=$'\t' read -r _ count span < <(capinfos -T -r -M -c -u "$work/copy")
    [ "$count" -gt 0 ] || die "$1 holds no packet"
    [ "$count" -lt "$2" ] || break
    editcap -F pcap -t $((${span%.*} + 4)) "$work/copy" "$work/later"
    tail -c +25 "$work/later" >>"$work/copy"
  done
  editcap -F pcap -r "$work/copy" "$3" "1-$2"
  rm -f "$work/copy" "$work/later"
}

# CPU time, user and system, so that other load on the machine matters little.
cpu_seconds() {
  local TIMEFORMAT='%3U %3S' times status=0
  times=$({ time "$@" >/dev/null 2>"$work/errors"; } 2>&1) || status=$?
  [ $status -le 1 ] || die "$* failed: $(cat "$work/errors")"
  awk '{ print $1 + $2 }' <<<"$times"
}

# race FUNCTION...: runs them in turn, $runs times over, and sets seconds[FUNCTION] to the median.
declare -A seconds
race() {
  local name run
  for name; do : >"$work/$name.times"; done
  for ((run = 0; run < runs; run++)); do
    for name; do cpu_seconds "$name" >>"$work/$name.times"; done
  done
  # shellcheck disable=SC2034 # The callers read it.
  for name; do seconds[$name]=$(sort -n "$work/$name.times" | sed -n "$(((runs + 1) / 2))p"); done
}

# ratio WHAT NUMERATOR DENOMINATOR ['>='|'<=' TARGET]
ratio() {
  awk -v what="$1" -v a="$2" -v b="$3" -v way="${4-}" -v target="${5-}" 'BEGIN {
    met = way == "" || (way == ">=" ? a / b >= target : a / b <= target)
    printf "%-48s %7g / %-7g = %5.2f", what, a, b, a / b
    print (way == "" ? "" : "  (target " way " " target (met ? ")" : ", MISSED)"))
    exit !met
  }' || missed=1
}

all_targets_met() { return "$missed"; }
