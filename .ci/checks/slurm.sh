#!/usr/bin/env bash
# A real one-node Slurm runs a sweep and gives the local figures. On the way a task is cancelled and
# redone, the array size limit splits the sweep, and a submitter that was killed finds its jobs again.
#
# It needs root. The cluster has its own config, key and ports, and listens on loopback only.
set -euo pipefail

if ! command -v slurmctld >/dev/null || ! command -v munged >/dev/null; then
    apt-get update --quiet
    DEBIAN_FRONTEND=noninteractive apt-get install --quiet --yes --no-install-recommends slurm-wlm munge
fi

fail() {
    echo "slurm check: $*" >&2
    exit 1
}

# Waits up to two minutes for a command to succeed.
await() {
    for _ in $(seq 240); do
        "$@" && return
        sleep 0.5
    done
    fail "gave up waiting for: $*"
}

# The daemons bind to the address of the machine's name.
node=$(hostname -s)
[[ $(getent ahostsv4 "$(hostname)") == 127.* ]] || fail "$(hostname) is not a loopback address"

work=$(mktemp -d)
chmod 755 "$work"
started=()
stop() {
    status=$?
    [ $status -eq 0 ] || tail -n 20 "$work"/*.log >&2 || true
    kill "${started[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap stop EXIT

read -r controller_port node_port < <(python3 -c '
import socket
held = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(server.getsockname()[1] for server in held))')

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=check
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=4
NodeName=$node NodeAddr=127.0.0.1 CPUs=2
PartitionName=idle Nodes=$node Default=YES State=DOWN
PartitionName=short Nodes=$node State=DOWN
EOF

mkdir "$work/state" "$work/spool"
(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munge.seed" 2>"$work/munged.log" &
started+=($!)
await test -S "$work/munge.socket"
slurmctld -D 2>"$work/slurmctld.log" &
started+=($!)
slurmd -D -N "$node" 2>"$work/slurmd.log" &
started+=($!)
node_is_idle() { [ "$(sinfo --noheader --Node --partition=short --format=%T 2>/dev/null)" = idle ]; }
await node_is_idle

# The folder's name must survive the shell and sbatch's own patterns.
study="$work/a 100% \$tudy's"
mkdir "$study"
cp configs/demo.toml "$study"
cd "$study"
cat >s.toml <<'EOF'
[design]
path = "demo.toml"

[sweep]
"voltage.islands" = [0, 4]
"search.seed" = [1, 2, 3]
EOF
sweep=("$VOLTPLAN" sweep s.toml --set search.effort=0.05)
# Only the partition that is asked for is ever opened, so the option has to get through.
on_slurm=("${sweep[@]}" --out cluster --executor slurm -- --partition=short --time=5)
queued() { squeue --noheader --array --format=%i; }
queue_holds() { [ "$(queued | wc -l)" -eq "$1" ]; }
partition() { scontrol update PartitionName=short State="$1"; }

"${on_slurm[@]}" 2>"$work/first.log" &
submitter=$!
started+=($submitter)
await queue_holds 6
[ "$(squeue --noheader --format=%F | sort -u | wc -l)" -eq 2 ] || fail "6 runs should make 2 arrays"
scancel "$(queued | sort | sed -n 2p)"
partition UP
wait $submitter && fail "a sweep with a cancelled task should end with status 1"
[ "$(grep -c ',ok,' cluster/runs.csv)" -eq 5 ] || fail "the other runs should go on"
grep -i ',failed,.*cancelled' cluster/runs.csv || fail "the cancelled task should be a row"

partition DOWN
"${on_slurm[@]}" 2>"$work/second.log" &
submitter=$!
started+=($submitter)
await grep -q 'submitted 1 run as' "$work/second.log"
kill -KILL $submitter
wait $submitter 2>/dev/null || true
"${on_slurm[@]}" 2>"$work/third.log" &
submitter=$!
started+=($submitter)
await grep -q 'waiting for 1 task submitted earlier' "$work/third.log"
partition UP
wait $submitter || fail "the resumed sweep should succeed"
grep -q 'as job' "$work/third.log" && fail "a queued run was submitted again"

"${sweep[@]}" --out local --quiet
python3 - <<'EOF'
import csv
cluster, local = ([{**row, "seconds": ""} for row in csv.DictReader(open(f"{out}/runs.csv"))] for out in ("cluster", "local"))
assert len(local) == 6 and cluster == local, (cluster, local)
EOF

partition DOWN
"${sweep[@]}" --out dropped --executor slurm 2>"$work/fourth.log" &
submitter=$!
started+=($submitter)
await queue_holds 6
kill -INT $submitter
wait $submitter && fail "an interrupted sweep should end with status 1"
queue_holds 0 || fail "Ctrl-C should cancel the tasks"

echo "Slurm gave the local figures, after a cancelled task and a killed submitter"
