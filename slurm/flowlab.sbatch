#!/bin/bash
# Runs a flowlab experiment as one SLURM job that requeues itself until the experiment is complete.
#
#   sbatch --nodes=4 --cpus-per-task=32 --time=12:00:00 \
#     flowlab.sbatch EXPERIMENT.toml RESULTS.h5 [OPTIONS OF flowlab run]
#
# One task per node is enough: each rank keeps all of its CPUs busy, with `threads` to a run.
#SBATCH --job-name=flowlab
#SBATCH --output=flowlab-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
# Site options, such as --account and --partition, go below as more SBATCH lines.

stop_asked=
trap 'stop_asked=yes' USR1

flowlab=${FLOWLAB_PROGRAM:-flowlab}
margin=120  # seconds kept for saving before the time limit
launcher=() # such as (mpirun --bind-to none); empty picks one
# Site commands, such as `module load openmpi hdf5`, go below.

say() { echo "flowlab job ${SLURM_JOB_ID:-}: $*" >&2; }

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
  say "usage: sbatch [SBATCH_OPTIONS] flowlab.sbatch EXPERIMENT.toml RESULTS.h5 [RUN_OPTIONS]"
  exit 2
fi
experiment=$1 results=$2
shift 2

# A bare srun either aborts or starts copies that know nothing of each other.
pick_launcher() {
  local tasks=${SLURM_NTASKS:-${SLURM_JOB_NUM_NODES:-1}}
  if ((tasks == 1)); then
    launcher=(env)
  elif srun --mpi=list 2>&1 | grep -q pmix; then
    launcher=(srun --mpi=pmix --kill-on-bad-exit=1)
  else
    launcher=(mpirun -np "$tasks" --bind-to none)
  fi
}

# Prints nothing for a job without a limit.
seconds_left() {
  local pattern='^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$'
  if [[ $(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%L) =~ $pattern ]]; then
    local part=("${BASH_REMATCH[@]}")
    echo $((((10#0${part[2]} * 24 + 10#0${part[4]}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  elif [[ -n ${SLURM_JOB_END_TIME:-} ]]; then
    echo $((SLURM_JOB_END_TIME - $(date +%s)))
  fi
}

# json_count NAME JSON OTHERWISE
json_count() {
  if [[ $2 =~ \"$1\":\ *([0-9]+) ]]; then echo "${BASH_REMATCH[1]}"; else echo "$3"; fi
}

# Grows with each run that ends, and when a failed run succeeds on a second try.
progress() {
  local json
  json=$("$flowlab" status "$results" --json 2>/dev/null)
  echo $((2 * $(json_count "done" "$json" 0) + $(json_count failed "$json" 0)))
}

# Asks the experiment file, as results know nothing of runs that were added since their last launch.
runs_remaining() {
  local shard=() json
  [[ ! " $*" =~ \ --shard[=\ ]([^ ]+) ]] || shard=(--shard "${BASH_REMATCH[1]}")
  json=$("$flowlab" plan "$experiment" -o "$results" "${shard[@]}" --json 2>/dev/null)
  json_count remaining "$json" unknown
}

# USR1 would kill a launcher or a rank that is still loading, so both start deaf to it.
deaf=(sh -c 'trap "" USR1 && exec "$@"' sh)

# In the background, because a trap waits for a foreground command. The signal is repeated in case
# the command was not listening yet.
run_until_asked_to_stop() {
  "${deaf[@]}" "$@" &
  local child=$!
  [[ -n $stop_asked ]] || wait "$child"
  while kill -USR1 "$child" 2>/dev/null; do sleep 1; done
  wait "$child"
}

((${#launcher[@]} > 0)) || pick_launcher
# srun 22.05 and 23.02 do not inherit this from the job.
[[ -z ${SLURM_CPUS_PER_TASK:-} ]] || export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK
((EUID != 0)) || export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

progress_before=$(progress)
options=(-o "$results" "$@")
left=$(seconds_left)
if [[ -n $left ]]; then
  ((margin < left / 2)) || margin=$((left / 2))
  options+=(--stop-after $((left - margin)))
  # SLURM's warning can come at once in a short job, and our own deadline is the better one.
  stop_asked=
fi

say "start $((${SLURM_RESTART_COUNT:-0} + 1)): ${launcher[*]} flowlab run $experiment ${options[*]}"
run_until_asked_to_stop "${launcher[@]}" "${deaf[@]}" "$flowlab" run "$experiment" "${options[@]}"
status=$?
remaining=$(runs_remaining "$@")

# A launcher that fails may also give status 1, or even 0, so that alone does not mean complete.
if ((status <= 1)) && [[ $remaining == 0 ]]; then
  say "complete"
elif (($(progress) > progress_before)); then
  say "requeueing; runs remaining: $remaining"
  scontrol requeue "$SLURM_JOB_ID" || say "the cluster refuses to requeue: submit again to resume"
else
  say "no run finished (exit status $status), so the job is not requeued"
  ((status != 75)) || say "the time limit may be too short for the runs that remain"
  ((status != 0)) || status=1
fi
exit "$status"
