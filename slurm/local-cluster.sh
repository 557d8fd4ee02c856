#!/bin/bash
# A real one-node SLURM that listens on loopback only and keeps everything in one folder.
# It needs Debian's slurm-wlm and munge.
#
#   slurm/local-cluster.sh start FOLDER [CPUS]
#   export SLURM_CONF=FOLDER/slurm.conf
#   slurm/local-cluster.sh stop FOLDER
set -euo pipefail
PATH=$PATH:/usr/sbin

fail() {
  echo "local-cluster: $*" >&2
  exit 2
}

free_port() {
  local port=$1
  while [[ -n $(ss -Htan "sport = :$port") ]]; do ((port += 1)); done
  echo "$port"
}

write_configuration() {
  local cpus=$1 host port user families=
  # Where 127.0.0.1 is the only address, the C library answers no question that asks for IPv4 alone.
  getent ahostsv4 127.0.0.1 >/dev/null || families=,EnableIPv6
  host=$(hostname -s) port=$(free_port $((20000 + RANDOM % 10000))) user=$(id -un)
  cat >"$SLURM_CONF" <<END
ClusterName=local
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$(free_port $((port + 1)))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny$families
SlurmUser=$user
SlurmdUser=$user
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
TmpFS=$folder
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
ReturnToService=2
KillWait=5
NodeName=$host NodeAddr=127.0.0.1 CPUs=$cpus
PartitionName=local Nodes=ALL Default=YES MaxTime=INFINITE State=UP
END
}

# Runs a command until it succeeds, for a minute at most.
eventually() {
  local deadline=$((SECONDS + 60))
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

is_loopback() {
  local answer
  answer=$(getent ahostsv4 "$1" || getent ahosts "$1")
  [[ $answer == 127.* || $answer == "::1 "* ]]
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }
# The folder is in each daemon's command line, which tells it from a process that reuses its id.
has_ended() { ! grep -qsF "$folder/" "/proc/$1/cmdline"; }
is_running() { [[ -s $folder/$1.pid ]] && ! has_ended "$(<"$folder/$1.pid")"; }

start() {
  # With NoInAddrAny, SLURM listens on the address of the host's name.
  if ! is_loopback "$(hostname)"; then
    if [[ $(hostname) == localhost ]] || ! unshare --uts true 2>/dev/null; then
      fail "$(hostname) does not resolve to a loopback address, so SLURM would be open to the network"
    fi
    exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$0" start "$folder" "$1"
  fi
  ! is_running munged || fail "a cluster is running in $folder already"
  mkdir -p "$folder/state" "$folder/spool"
  write_configuration "$1"
  (umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
  trap stop EXIT
  munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
    --pid-file="$folder/munged.pid" --log-file="$folder/munged.log" --seed-file="$folder/munge.seed"
  slurmctld -c -f "$SLURM_CONF"
  slurmd -c -f "$SLURM_CONF"
  eventually node_is_idle || fail "the node did not come up: see the logs in $folder"
  trap - EXIT
  printf 'export SLURM_CONF=%q\n' "$SLURM_CONF"
}

stop() {
  local daemon pid
  if is_running slurmctld; then
    scancel --user="$(id -un)" || true
    eventually queue_is_empty || true
  fi
  for daemon in slurmd slurmctld munged; do
    is_running "$daemon" || continue
    pid=$(<"$folder/$daemon.pid")
    kill "$pid"
    eventually has_ended "$pid" || kill -KILL "$pid"
  done
}

[[ $# -ge 2 && $1 =~ ^(start|stop)$ ]] || fail "usage: $0 start FOLDER [CPUS] | stop FOLDER"
folder=$(realpath -m "$2")
[[ $folder =~ ^[[:alnum:]/._-]+$ ]] || fail "slurm.conf cannot hold the path '$folder'"
export SLURM_CONF=$folder/slurm.conf
if [[ $1 == start ]]; then start "${3:-4}"; else stop; fi
