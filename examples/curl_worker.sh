#!/bin/sh
# A worker in plain sh and curl, for the experiment in buffers.json.
set -eu
url=${SIMSELECT_URL:-http://127.0.0.1:8000}/v1/experiments/buffers/observations
run=$(od -An -N12 -tx1 /dev/urandom | tr -d ' ') turn=0 results=

# Enough for these flat fields; use jq for anything richer.
field() { printf '%s' "$answer" | sed -n "s/.*\"$1\":\"\{0,1\}\([^\",}]*\).*/\1/p"; }

while :; do
    turn=$((turn + 1))
    # The key makes a retry harmless.
    answer=$(curl -fsS --retry 20 --retry-connrefused "$url" \
        -H "Authorization: Bearer ${SIMSELECT_TOKEN:-}" -H "Idempotency-Key: $run-$turn" \
        -d "{\"observations\": [$results], \"next\": {\"worker\": \"curl-$$\"}}")
    results=
    [ "$(field state)" = finished ] && break
    if [ -z "$(field id)" ]; then
        sleep 1
        continue
    fi
    value=$("$(dirname "$0")/simulator.sh" "$(field buffer)" "$(field seed)")
    results="{\"lease\": \"$(field id)\", \"value\": $value}"
done
