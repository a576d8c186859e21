#!/usr/bin/env bash
#SBATCH --job-name=bpida
#SBATCH --exclusive
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --no-kill
#
# sbatch --nodes N bpida.sbatch BOARDS [FLAGS OF SOLVE]
# The answers go to BOARDS.jsonl. Submit it again to resume. bpida and nats-server must be on PATH on every node.
set -euo pipefail

declare -r boards=$1 host=${BPIDA_HOST:-$(hostname)} store=$(mktemp -d)
declare -ri port=${BPIDA_PORT:-4222}
declare -r url=nats://$host:$port
declare -i server=0 workers=0 coordinator=0
shift

running() { (($1 > 0)) && kill -0 "$1" 2>/dev/null; }

# The coordinator goes first, so that it can save. Slurm may have signalled it already, and a second signal would kill it.
clean_up() {
    for _ in {1..50}; do
        running "$coordinator" || break
        sleep 0.2
    done
    for process in "$coordinator" "$workers" "$server"; do
        if running "$process"; then
            kill "$process"
            wait "$process" || true
        fi
    done
    wait
    rm -rf "$store"
}
trap clean_up EXIT

give_up() {
    echo "bpida.sbatch: $1; submit the job again to resume" >&2
    kill "$coordinator" 2>/dev/null || true
    exit 1
}

# A run that is refused, as when another has the checkpoint, prints nothing. The earlier answers then stay.
keep_answers() {
    trap '' INT TERM
    local first
    IFS= read -r first || return 0
    { printf '%s\n' "$first"; cat; } >"$boards.jsonl"
}

# The server listens beyond loopback, so it needs a token. The environment keeps that off command lines.
BPIDA_CLUSTER_TOKEN=t$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
export BPIDA_CLUSTER_TOKEN
echo 'authorization { token: $BPIDA_CLUSTER_TOKEN }' >"$store/server.conf"
nats-server -js -c "$store/server.conf" -sd "$store" -a "$host" -p "$port" -l "$store/server.log" &
server=$!
until grep -qs "Server is ready" "$store/server.log"; do
    running "$server" || { cat "$store/server.log" >&2; exit 1; }
    sleep 0.2
done

# The loss of one worker or node must not end the others.
export SLURM_KILL_BAD_EXIT=0 SLURM_NO_KILL=1 SLURM_WAIT=0
srun --ntasks-per-node=1 --cpu-bind=none bpida worker --cluster "$url" --idle-exit 10m &
workers=$!

mkfifo "$store/answers"
keep_answers <"$store/answers" &
# Opened here, the pipe ends for its reader even if the coordinator is stopped before it starts.
exec 3>"$store/answers"
bpida solve --cluster "$url" --checkpoint "$boards.ckpt" --json "$@" "$boards" >&3 &
coordinator=$!
exec 3>&-

while running "$coordinator"; do
    running "$workers" || give_up "srun has ended, so there are no workers"
    running "$server" || give_up "the NATS server has ended: $(tail -n 1 "$store/server.log")"
    sleep 0.2
done
wait "$coordinator"
