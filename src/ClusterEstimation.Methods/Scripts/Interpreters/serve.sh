#!/bin/sh
# The main loop of the container that runs scripts. Each request names a folder that the worker has prepared.
trap 'exit 0' TERM INT
shared=$(dirname "$0")
exec 3<>"$shared/requests"
while read -r name <&3; do
  sh "$shared/$name/launch.sh" 3<&- &
done
