#!/bin/sh
# Runs one interpreter in the current folder: supervise.sh KIBIBYTES PROGRAM [ARGUMENT]...
# Standard input is a lifeline. When the worker closes it or dies, the interpreter, its children and the folder go.

# In a session of its own, this outlives a kill of the worker's process group.
if [ -z "${CLEST_DETACHED:-}" ] && command -v setsid >/dev/null; then
  CLEST_DETACHED=1 exec setsid /bin/sh "$0" "$@"
fi

trap '' INT TERM HUP
limit=$1
shift
exec 3<&0 </dev/null

# macOS has no setsid, and makes a process group in this way.
if [ -n "${CLEST_DETACHED:-}" ]; then set -- setsid "$@"; else set -m; fi
(
  trap - INT TERM HUP
  # shellcheck disable=SC3045 # dash, bash and BusyBox all have these two.
  { ulimit -c 0; ulimit -d "$limit"; echo 1000 >/proc/self/oom_score_adj; } 2>/dev/null
  exec "$@" 3<&-
) &
interpreter=$!

# The worker learns of a failed start when the output ends, so only the interpreter may hold it.
exec >/dev/null 2>&1
(
  read -r _ <&3
  kill -KILL "$interpreter"
) &
watcher=$!

wait "$interpreter"
kill -KILL "-$interpreter"
kill -KILL "$watcher"
rm -rf "$PWD"
