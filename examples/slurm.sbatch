#!/bin/sh
# Export SIMSELECT_URL and SIMSELECT_TOKEN, then from this folder: sbatch slurm.sbatch
#SBATCH --job-name=simselect
#SBATCH --array=1-16
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@60
#SBATCH --requeue

# With exec, the worker itself gets the signal, and gives its leases back.
exec simselect work buffers --parallel "${SLURM_CPUS_PER_TASK:-1}" -- ./simulator.sh {buffer} {seed}
