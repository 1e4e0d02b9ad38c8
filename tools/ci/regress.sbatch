#!/usr/bin/env bash
#SBATCH --job-name=lm12xx-regress
#SBATCH --cpus-per-task=1
# One shard: sbatch --array=1-SHARDS regress.sbatch DIR SHARDS [FLAG...]
set -euo pipefail
folder=$1 shards=$2
shift 2
exec "${LM12XX:-lm12xx}" regress --shard "$SLURM_ARRAY_TASK_ID/$shards" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" --out "$folder/$SLURM_ARRAY_JOB_ID" "$@"
