#!/usr/bin/env bash
#SBATCH --job-name=bpida
#SBATCH --exclusive
#SBATCH --time=24:00:00
#SBATCH --requeue
#
# sbatch --nodes N bpida.sbatch BOARDS [FLAGS OF SOLVE]
# Submit it again to resume. bpida and nats-server must be on PATH on every node.
set -euo pipefail

declare -r boards=$1 host=${BPIDA_HOST:-$(hostname)} store=$(mktemp -d)
declare -ri port=${BPIDA_PORT:-4222}
shift
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$store"' EXIT

# The server listens beyond loopback, so it needs a token. The environment keeps that off command lines.
BPIDA_CLUSTER_TOKEN=t$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
export BPIDA_CLUSTER_TOKEN
echo 'authorization { token: $BPIDA_CLUSTER_TOKEN }' >"$store/server.conf"
nats-server -js -c "$store/server.conf" -sd "$store" -a "$host" -p "$port" -l "$store/server.log" &
declare -ri server=$!
until grep -qs "Server is ready" "$store/server.log"; do
    kill -0 "$server" || { cat "$store/server.log" >&2; exit 1; }
    sleep 0.2
done

srun --ntasks-per-node=1 --cpu-bind=none bpida worker --cluster "nats://$host:$port" &
bpida solve --cluster "nats://$host:$port" --checkpoint "$boards.ckpt" --json "$@" "$boards" >"$boards.jsonl"
