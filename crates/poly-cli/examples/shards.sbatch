#!/usr/bin/env bash
# Lists all solutions into FOLDER/0.txt, FOLDER/1.txt, ..., one shard for each task of a Slurm job array:
#   sbatch --array=0-15 shards.sbatch 16 FOLDER PROBLEM FILE [OPTIONS of polyenum list]
# A task that is cancelled, requeued or out of time resumes when it runs again, as with --array=3,7.
#SBATCH --job-name=polyenum
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
shards=$1 folder=$2 shard=$SLURM_ARRAY_TASK_ID
shift 2
previous=
for argument in "$@"; do
  if [[ $previous != --root && ($argument == - || $argument == /dev/fd/* || -p $argument || $argument -ef /dev/stdin) ]]; then
    echo "$0: every task reads the whole input, so it must be a file, not $argument" >&2
    exit 2
  fi
  previous=$argument
done
mkdir -p "$folder"
exec polyenum list "$@" --shard "$shard/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  -o "$folder/$shard.txt" --checkpoint "$folder/$shard.checkpoint"
