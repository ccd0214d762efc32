#!/usr/bin/env bash
# Runs one job across a Slurm allocation, with a worker on each node and a coordinator beside the first.
#   sbatch --nodes 8 deploy/slurm.sbatch campaign.yaml [--set KEY=VALUE]...
# When the time runs out or the job is requeued, the same command resumes from the last checkpoint.
# To queue that in advance, add --dependency=afternotok:ID; two runs of one job must not overlap.
# The program and the current folder must be visible from every node, and nodes must reach each other by their Slurm names.
# Variables: CLEST, the program (clest); OUT, the output folder (results/ and the job's name); PORT, the first of three;
# STATE, a shared folder for checkpoints and logs (OUT.slurm). It holds a SQLite file, so its file system must allow locks.
# With ALLOW_SCRIPTS=1 it runs a job's R or Python, which every node must have at the same versions.
#SBATCH --job-name=clest
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit "$2"
}

[[ $# -ge 1 && -n ${SLURM_JOB_ID:-} ]] || fail "expected: sbatch slurm.sbatch JOB [--set KEY=VALUE]..." 2
clest=$(command -v "${CLEST:-clest}") || fail "there is no program '${CLEST:-clest}'. Install it, or give its path in CLEST." 2
name=$(basename -- "$1")
out=${OUT:-results/${name%.*}}

# Jobs that share a node have different ids, and so different ports.
port=${PORT:-$((20000 + SLURM_JOB_ID % 4000 * 3))}

# Variables meant for another cluster must not reach this one.
unset CLEST_HTTP_PORT CLEST_BIND CLEST_TOKEN CLEST_RETENTION CLEST_SCRIPT_SIDECAR
export CLEST_ALLOW_SCRIPTS=${ALLOW_SCRIPTS:-${CLEST_ALLOW_SCRIPTS:-}}

# A bad job stops here. The state is named after the settings and data, so an edited job does not wait behind its unfinished self.
settings=$("$clest" check "$@")
if grep -q '^  method: script\.' <<<"$settings" && [[ ! $CLEST_ALLOW_SCRIPTS =~ ^(1|true)$ ]]; then
  fail "this job runs a script. Allow that with: ALLOW_SCRIPTS=1 sbatch ..." 2
fi
states=${STATE:-$out.slurm}
state=$states/$(grep '^  ' <<<"$settings" | cksum | cut -d ' ' -f 1)
(umask 077 && mkdir -p "$state")

# Other users share the network, so all traffic is encrypted and the front door needs a token.
"$clest" secrets "$state/secrets" --if-absent >/dev/null
export CLEST_TLS_CERT=$state/secrets/tls.crt CLEST_TLS_KEY=$state/secrets/tls.key CLEST_TLS_CA=$state/secrets/ca.crt
export CLEST_TOKEN_FILE=$state/secrets/token CLEST_JOIN=$SLURMD_NODENAME:$port CLEST_CLUSTER=https://127.0.0.1:$((port + 1))

"$clest" node --role coordinator --host "$SLURMD_NODENAME" --port "$port" --http-port $((port + 1)) --store "$state/jobs.db" 2>>"$state/coordinator.log" &
coordinator=$!

# A worker counts the cores that it may use, unless --cpus-per-task gives their number. Some sites would bind it to one.
# shellcheck disable=SC2016 # Each node expands its own name.
CLEST_THREADS=${CLEST_THREADS:-${SLURM_CPUS_PER_TASK:-}} srun --export=ALL --ntasks-per-node=1 --cpu-bind=none --no-kill --kill-on-bad-exit=0 --wait=0 \
  ${SLURM_CPUS_PER_TASK:+"--cpus-per-task=$SLURM_CPUS_PER_TASK"} \
  bash -c 'exec "$0" node --role worker --host "$SLURMD_NODENAME" --port "$1"' "$clest" $((port + 2)) 2>>"$state/workers.log" &
workers=$!

stop() {
  kill "$workers" "$coordinator" 2>/dev/null || true
  wait
}

require_running() {
  kill -0 "$coordinator" 2>/dev/null || fail "the coordinator has stopped: $(tail -n 1 "$state/coordinator.log")" 3
  kill -0 "$workers" 2>/dev/null || fail "all workers have stopped: $(tail -n 1 "$state/workers.log")" 3
}

trap stop EXIT
trap 'exit 143' TERM
until "$clest" nodes --json 2>/dev/null | grep -E '"(idle|working)"' >/dev/null; do
  require_running
  ((SECONDS < 600)) || fail "no worker has joined in ten minutes. See the logs in $state." 3
  sleep 1
done

# The key makes a second run find the first one's job. The allocation is given up if nothing is left to compute with.
"$clest" submit "$@" --wait --key slurm --out "$out" &
client=$!
trap 'kill "$client" 2>/dev/null || true; stop' EXIT
while kill -0 "$client" 2>/dev/null; do
  require_running
  sleep 1
done

status=0
wait "$client" || status=$?
trap - EXIT
stop
if ((status == 0)); then
  rm -r "$state"
  rmdir "$states" 2>/dev/null || true
elif ((status == 1)); then
  # A job that failed is not resumed. Its logs stay.
  rm -f "$state"/jobs.db*
fi
exit "$status"
