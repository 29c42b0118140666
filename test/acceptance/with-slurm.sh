#!/usr/bin/env bash
# Runs a command beside a Slurm cluster of one node, whose files go in the working folder. Needs root.
# The cluster has namespaces of its own: its only network is loopback, and its daemons end with the command.
set -euo pipefail

if (($$ != 1)); then
  exec unshare --net --uts --pid --mount-proc --kill-child bash "$0" "$@"
fi

hostname localhost
ip link set lo up
# Slurm's look-ups fail on a host whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

state=$PWD/slurm
mkdir -p "$state"/{controller,node}
export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<CONFIG
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8192
PartitionName=all Nodes=localhost Default=YES
CONFIG

wait_until() {
  for _ in {1..120}; do
    "$@" && return
    sleep 0.5
  done
  echo "gave up waiting for: $*" >&2
  tail "$state"/*.log >&2
  return 1
}

node_is_idle() {
  [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]
}

mungekey --create --keyfile="$state/munge.key"
munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
  --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" &>"$state/munge.log" &
wait_until test -S "$state/munge.socket"
slurmctld -D &>"$state/controller.log" &
slurmd -D &>"$state/node.log" &
wait_until node_is_idle

"$@"
