#!/bin/bash
# Runs one config as one SLURM job. Options before the script are sbatch's, those after it eglass's:
#
#   sbatch --ntasks=64 --time=12:00:00 single.sbatch study.yaml -o study.h5
#
# If time runs out, eglass saves its state and the job ends with status 3. Submit it again to go on.
# EGLASS names the program, if it is not on PATH. EGLASS_LAUNCHER is srun (the default) or mpirun.
#SBATCH --job-name=eglass
#SBATCH --output=eglass-%j.log
#SBATCH --open-mode=append
set -u

# Load here the modules that eglass was built with.

# --wait ends the step if one rank dies alone; killing at once could hide status 3.
launch=(srun --mpi=pmix --kill-on-bad-exit=0 --wait=60)
if [[ ${EGLASS_LAUNCHER:-srun} == mpirun ]]; then launch=(mpirun -np "${SLURM_NTASKS:-1}"); fi

"${launch[@]}" "${EGLASS:-eglass}" run "$@"
