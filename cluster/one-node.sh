#!/usr/bin/env bash
# Runs a command on a Slurm of its own, with this machine as its one node, and waits for its jobs.
#
#   sudo cluster/one-node.sh cluster/slurm.sh 8 b8 characters B8
#
# It needs Debian's slurm-wlm and munge, and root. The daemons listen on loopback only, keep their
# files in a temporary folder, and end with the script.
set -euo pipefail

home=$(mktemp -d) daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null || true; wait; rm -rf "$home"' EXIT
chmod 755 "$home"

export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=one
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=${PORT:-16817}
SlurmdPort=$((${PORT:-16817} + 1))
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=all Nodes=localhost Default=YES State=UP
CONF

start() {
  "$@" >>"$home/daemons.log" 2>&1 &
  daemons+=($!)
}

await() {
  for _ in {1..60}; do
    if "$@"; then return; fi
    sleep 1
  done
  cat "$home/daemons.log" >&2
  exit 1
}

is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

mungekey --create --keyfile="$home/munge.key"
start munged --foreground --key-file="$home/munge.key" --socket="$home/munge.socket" \
  --pid-file="$home/munged.pid" --seed-file="$home/munged.seed"
await test -S "$home/munge.socket"
start slurmctld -D
start slurmd -D -N localhost
await is_idle

"$@"
while [ -n "$(squeue --noheader)" ]; do sleep 1; done
