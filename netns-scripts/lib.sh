# shellcheck shell=bash
# The vocabulary of the scripts here. Sourcing it restarts the script in namespaces of its own, so nothing
# touches this machine's network, and nothing is left behind however the script ends.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

die() {
  echo "${0##*/}: $*" >&2
  exit 2
}

if [ $$ != 1 ]; then
  if [[ ${1-} = -* ]]; then
    sed -n '2,/^$/s/^# \?//p' "$0"
    echo "Usage: $0 [TARGET...]"
    echo "Targets are dealt to the routers in turn: babelref (the default), babeld, bird, frr or a target file."
    [[ $1 = -h || $1 = --help ]] && exit || exit 2
  fi
  built=$(dirname "${BASH_SOURCE[0]}")/../build/babelspec
  [ -x "$built" ] || built=$(dirname "${BASH_SOURCE[0]}")/../../../bin/babelspec # As installed.
  [ -x "$built" ] || built=babelspec
  BABELSPEC=$(command -v "${BABELSPEC:-$built}") || die "babelspec is not built: run ./run.sh --version first"
  export BABELSPEC
  hash ip tc ping unshare setpriv 2>/dev/null || die "this needs iproute2, iputils-ping and util-linux"
  isolate=(unshare --net --mount --pid --fork --kill-child --mount-proc)
  [ $EUID = 0 ] || isolate+=(--map-root-user)
  "${isolate[@]}" true || die "cannot create namespaces: run as root, or allow user namespaces"
  setpriv --pdeathsig KILL "${isolate[@]}" "$BASH" "$0" "$@"
  exit
fi
trap 'exit 130' INT
mount -t tmpfs tmpfs /run

targets=("${@:-babelref}")
declare -A number=() target=() interfaces=() features=() process=() delay_line=()
has_netem=yes
tc qdisc add dev lo root netem 2>/dev/null || has_netem=

say() { printf '%3d s  %s\n' $SECONDS "$*"; }

fail() {
  say "FAILED: $*"
  local name
  for name in "${!process[@]}"; do
    echo "--- $name (${target[$name]})"
    ip -n "$name" -6 route
    tail -n 5 "/run/$name.log"
  done
  exit 1
}

# The Nth router has this address, in a /48 that it announces.
address() { echo "2001:db8:${number[$1]}::1"; }

# routers NAME...
routers() {
  local name kind
  for name; do
    kind=${targets[${#number[@]} % ${#targets[@]}]}
    number[$name]=$((${#number[@]} + 1))
    target[$name]=$kind
    [ "${features[$kind]+known}" ] || features[$kind]=$("$BABELSPEC" start "$kind" --features)
    ip netns add "$name"
    ip netns exec "$name" sh -c 'cd /proc/sys/net/ipv6/conf; echo 1 >all/forwarding; echo 0 >default/accept_dad'
    ip -n "$name" -batch - <<BATCH
link set lo up
address add $(address "$name")/128 dev lo
route add 2001:db8:${number[$name]}::/48 dev lo proto static
BATCH
  done
}

# link ONE OTHER DELAY [JITTER [LOSS]]: each way, in milliseconds and percent. ONE's end is named to-OTHER.
link() {
  if [ "$has_netem" ]; then
    [ "${interfaces[*]-}" ] || say "Links are delayed by netem."
    ip -n "$1" link add "to-$2" type veth peer name "to-$1" netns "$2"
  else
    [ "${interfaces[*]-}" ] || say "This kernel lacks netem, so links are delayed in user space."
    ip link add "$1-$2" up type veth peer name "to-$2" netns "$1"
    ip link add "$2-$1" up type veth peer name "to-$1" netns "$2"
    local input
    exec {input}> >(exec "$BABELSPEC" delay "$1-$2" "$2-$1")
    delay_line[$1-$2]=$input
  fi
  shape "$@"
  ip -n "$1" link set "to-$2" up
  ip -n "$2" link set "to-$1" up
  interfaces[$1]+=" to-$2"
  interfaces[$2]+=" to-$1"
}

# shape ONE OTHER DELAY [JITTER [LOSS]]: changes a link.
shape() {
  local delay=$3 jitter=${4:-0} loss=${5:-0}
  if [ "$has_netem" ]; then
    tc -n "$1" qdisc replace dev "to-$2" root netem delay "${delay}ms" "${jitter}ms" loss "$loss%"
    tc -n "$2" qdisc replace dev "to-$1" root netem delay "${delay}ms" "${jitter}ms" loss "$loss%"
  else
    echo "$delay $jitter $loss" >&"${delay_line[$1-$2]}"
  fi
}

# start NAME [OPTION...]: the options are those of `babelspec start`.
start() {
  local ends
  read -ra ends <<<"${interfaces[$1]}"
  say "Starting ${target[$1]} on $*"
  ip netns exec "$1" "$BABELSPEC" start "${target[$1]}" "${ends[@]}" --number "${number[$1]}" \
    --announce "2001:db8:${number[$1]}::/48" "${@:2}" >"/run/$1.log" 2>&1 &
  process[$1]=$!
}

# measure_rtt NAME...: whether all of them have the RTT extension. If not, it says what is skipped.
measure_rtt() {
  local name
  for name; do
    grep -qx rtt <<<"${features[${target[$name]}]}" && continue
    say "skipped: the choice of path, since ${target[$name]} on $name has no RTT extension"
    return 1
  done
}

check_daemons() {
  local name
  for name in "${!process[@]}"; do
    kill -0 "${process[$name]}" 2>/dev/null || die "the daemon on $name ended:"$'\n'"$(tail "/run/$name.log")"
  done
}

# expect_route FROM TO VIA SECONDS: within that time the kernel's route goes by VIA, which may be "any".
expect_route() {
  local deadline=$((SECONDS + $4)) pattern='dev to-([^ ]+)' seen
  for (( ; ; )); do
    seen=nobody
    [[ $(ip -n "$1" route get "$(address "$2")" 2>&1) =~ $pattern ]] && seen=${BASH_REMATCH[1]}
    [[ $seen = "$3" || ($3 = any && $seen != nobody) ]] && break
    check_daemons
    [ $SECONDS -lt $deadline ] || fail "after $4 s, $1 routes to $2 by $seen and not by $3"
    sleep 0.5
  done
  say "ok: $1 routes to $2 by $seen"
}

# expect_ping FROM TO [MIN MAX]: the quickest round trip lies between these milliseconds.
# It tries for a while, since the other routers may not have settled yet.
expect_ping() {
  local deadline=$((SECONDS + 60)) pattern='= ([0-9]+)\.' rtt output
  for (( ; ; )); do
    rtt=
    output=$(ip netns exec "$1" ping -nq -c 3 -i 0.2 -W 2 -I "$(address "$1")" "$(address "$2")" 2>&1) || sleep 0.5
    [[ $output =~ $pattern ]] && rtt=${BASH_REMATCH[1]}
    [[ $rtt && $rtt -ge ${3:-0} && $rtt -le ${4:-9999} ]] && break
    check_daemons
    [ $SECONDS -lt $deadline ] || fail "a ping from $1 to $2 took ${rtt:-infinite} ms, not ${3:-0} to ${4:-9999}"
  done
  say "ok: a ping from $1 to $2 takes $rtt ms"
}
