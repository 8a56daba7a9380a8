#!/bin/bash
#SBATCH --job-name=solve
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=64
#SBATCH --time=02:00:00
#
# Prepares a mesh with one part for each task of the job, then starts a solver on it:
#
#     sbatch job.slurm MESH SPEC SOLVER [ARGUMENT]...
#
# The solver gets the prepared file as its first argument, and must use the same MPI as meshprep.
# Copy this, and set the lines above for your cluster. The job finds out how to start MPI programs
# there; to tell it instead, set LAUNCH, as in LAUNCH='srun --mpi=pmix'.
set -euo pipefail

# module load openmpi hdf5-parallel meshprep

(($# >= 3)) || { echo "usage: sbatch job.slurm MESH SPEC SOLVER [ARGUMENT]..." >&2; exit 2; }
mesh=$1 spec=$2 solver=$3
shift 3
parts=${SLURM_NTASKS:?submit this with sbatch}
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
export SRUN_CPUS_PER_TASK=$OMP_NUM_THREADS # some versions of srun do not take it from the job

# In the folder of the submission, which every node must see.
prepared=$(basename "${mesh%.*}")-$parts-$SLURM_JOB_ID.h5

# Prints the first launch whose tasks can divide a mesh of one triangle together. Even a single task
# must go through the launcher here, as the solver's will.
find_launch() (
    trial=$(mktemp -d "$PWD/.trial.XXXXXX") || exit
    trap 'rm -rf "$trial"' EXIT
    printf '%s\n' 'NDIME= 2' 'NELEM= 1' '5 0 1 2' 'NPOIN= 3' '0 0' '1 0' '0 1' >"$trial/mesh.su2"
    for launch in srun 'srun --mpi=pmix' 'srun --mpi=pmi2' "mpiexec -n $parts"; do
        read -ra words <<<"$launch"
        echo "== $launch" >>"$trial/log"
        if MESHPREP_ALONE=0 timeout -k 10 120 "${words[@]}" mesh-partition -q -n 1 \
            -o "$trial/mesh.h5" "$trial/mesh.su2" </dev/null &>>"$trial/log"; then
            echo "$launch"
            exit
        fi
    done
    echo "job.slurm: no launch works; load meshprep and its MPI, or set LAUNCH. These were tried:" >&2
    cat "$trial/log" >&2
    exit 1
)

LAUNCH=${LAUNCH:-$(find_launch)}
echo "job.slurm: launching with $LAUNCH" >&2
read -ra launch <<<"$LAUNCH"

"${launch[@]}" mesh-prepare -c "$spec" -n "$parts" -o "$prepared" "$mesh"
"${launch[@]}" mesh-info --check "$prepared"
"${launch[@]}" "$solver" "$prepared" "$@"
