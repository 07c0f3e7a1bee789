#!/bin/bash
# Runs one config for longer than the queue allows: just before the time limit eglass saves its
# state, and the job goes back into the queue. Options after the script are those of `eglass run`:
#
#   sbatch --ntasks=64 --time=24:00:00 requeue.sbatch study.yaml -o study.h5
#
# It ends when the run is complete or fails, on scancel, or after EGLASS_MAX_ROUNDS (100) rounds.
# EGLASS names the program, if it is not on PATH. EGLASS_LAUNCHER is srun (the default) or mpirun.
#SBATCH --job-name=eglass
#SBATCH --output=eglass-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
set -u

# Load here the modules that eglass was built with.

for argument in "$@"; do
  if [[ $argument == --overwrite ]]; then
    echo "--overwrite would discard the results in every round; remove the old file instead" >&2
    exit 2
  fi
done

# --wait ends the step if one rank dies alone; killing at once could hide status 3.
launch=(srun --mpi=pmix --kill-on-bad-exit=0 --wait=60)
if [[ ${EGLASS_LAUNCHER:-srun} == mpirun ]]; then launch=(mpirun -np "${SLURM_NTASKS:-1}"); fi

round=$((${SLURM_RESTART_COUNT:-0} + 1))
echo "Round $round, $(date)"
"${launch[@]}" "${EGLASS:-eglass}" run "$@"
status=$?
if ((status != 3)); then exit "$status"; fi

if ((round >= ${EGLASS_MAX_ROUNDS:-100})); then
  echo "Unfinished after $round rounds; submit the job again to go on" >&2
  exit 3
fi

# The last element of an array shares its number with the whole array.
job=$SLURM_JOB_ID
if [[ -n ${SLURM_ARRAY_JOB_ID:-} ]]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi

# scancel also stops eglass with status 3, and a requeue would undo it.
case $(squeue --noheader --jobs="$job" --format=%T) in
  COMPLETING | CANCELLED) ;;
  *) scontrol requeue "$job" ;;
esac
exit 3
