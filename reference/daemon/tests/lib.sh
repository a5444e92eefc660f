# shellcheck shell=bash disable=SC2034
# Two daemons, a and b, in namespaces that end with the test. Its argument is the babelref to run.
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
    at "$node" "$babelref" status | head -n 40 || true
    routes "$node" | head -n 40 || true
  done
  exit 1
}
at() { ip netns exec "$@"; }
routes() { ip -n "$1" -4 route && ip -n "$1" -6 route; }
has_route() { grep -Eq "$2" <<<"$(routes "$1")"; }
lacks_route() { ! has_route "$@"; }
reports() { at "$1" "$babelref" status --json 2>/dev/null | jq -en "input | $2" >/dev/null 2>&1; }
# learnt NODE PREFIX METRIC: the metric that the neighbour advertises.
learnt() { reports "$1" "any(.routes[]; .prefix == \"$2\" and .next_hop and .advertised_metric == $3)"; }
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
# start NODE ARGUMENT...: with NODE.toml if there is one.
start() {
  local file=$1.toml
  [ -e "$file" ] || file=fast.toml
  ip netns exec "$1" "$babelref" --config "$file" "${@:2}" 2>>"$1.log" &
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
