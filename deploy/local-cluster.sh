#!/usr/bin/env bash
# Starts a coordinator and N workers on this machine's loopback, until Ctrl-C.
#   deploy/local-cluster.sh [N]      2 workers by default, which share the cores
# Variables: CLEST, the program (clest); PORT, the first of N + 1 (4053); HTTP_PORT (8080); STATE, the folder for jobs and logs (clest-cluster).
# With ALLOW_SCRIPTS=1 it runs users' R and Python, and so gets certificates and a token.
set -euo pipefail

workers=${1:-2}
clest=${CLEST:-clest}
port=${PORT:-4053}
http_port=${HTTP_PORT:-8080}
state=${STATE:-clest-cluster}

fail() {
  echo "error: $1" >&2
  exit "$2"
}

[[ $# -le 1 && $workers =~ ^[1-9][0-9]{0,2}$ ]] || fail "expected the number of workers, from 1 to 999." 2
[[ "$port $http_port" =~ ^[1-9][0-9]*\ [1-9][0-9]*$ ]] || fail "PORT and HTTP_PORT must be whole numbers." 2
command -v "$clest" >/dev/null || fail "there is no program '$clest'. Install it, or give its path in CLEST." 2

cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
threads=${CLEST_THREADS:-$((cores > workers ? cores / workers : 1))}
url=http://127.0.0.1:$http_port
python=${CLEST_PYTHON:-}
rscript=${CLEST_RSCRIPT:-}
names=()
pids=()

# Variables meant for another cluster must not reach this one.
unset "${!CLEST_@}"

start() {
  local name=$1
  shift
  "$clest" node --join "127.0.0.1:$port" "$@" >>"$state/$name.log" 2>&1 &
  names+=("$name")
  pids+=($!)
}

stop() {
  if ((${#pids[@]} > 0)); then kill "${pids[@]}" 2>/dev/null || true; fi
  wait
}

require_running() {
  for i in "$@"; do
    kill -0 "${pids[i]}" 2>/dev/null || fail "${names[i]} has stopped. Its log, $state/${names[i]}.log, ends: $(tail -n 1 "$state/${names[i]}.log")" 3
  done
}

trap stop EXIT
trap 'exit 0' INT TERM
mkdir -p "$state"
exports="CLEST_CLUSTER=$url"

# Without these, any user of this machine could run code as you.
if [[ ${ALLOW_SCRIPTS:-} =~ ^(1|true)$ ]]; then
  secrets=$(cd "$state" && pwd)/secrets
  "$clest" secrets "$secrets" --if-absent >/dev/null
  export CLEST_TLS_CERT=$secrets/tls.crt CLEST_TLS_KEY=$secrets/tls.key CLEST_TLS_CA=$secrets/ca.crt CLEST_TOKEN_FILE=$secrets/token
  export CLEST_ALLOW_SCRIPTS=1 CLEST_PYTHON=$python CLEST_RSCRIPT=$rscript
  url=https://127.0.0.1:$http_port
  exports=$(printf 'CLEST_CLUSTER=%s CLEST_TLS_CA=%q CLEST_TOKEN_FILE=%q' "$url" "$CLEST_TLS_CA" "$CLEST_TOKEN_FILE")
fi

start coordinator --role coordinator --port "$port" --http-port "$http_port" --store "$state/jobs.db"
for ((n = 1; n <= workers; n++)); do
  start "worker-$n" --role worker --port $((port + n)) --threads "$threads"
done

# The second look tells our nodes from those of a cluster that had the ports already.
until (($("$clest" nodes --cluster "$url" --json 2>/dev/null | grep -oE '"(idle|working)"' | wc -l) >= workers)); do
  require_running "${!pids[@]}"
  sleep 1
done
sleep 2
require_running "${!pids[@]}"

echo "The cluster is ready; workers: $workers, threads in each: $threads. Jobs and logs are in $state. Ctrl-C stops it. In another terminal:" >&2
echo "export $exports"
while sleep 1; do require_running 0; done
