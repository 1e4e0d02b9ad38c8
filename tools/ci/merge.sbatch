#!/usr/bin/env bash
#SBATCH --job-name=lm12xx-merge
# Joins the shards in a folder: sbatch --dependency=afterany:JOB_ID merge.sbatch DIR/JOB_ID
set -euo pipefail
exec "${LM12XX:-lm12xx}" merge "$1" --out "$1" --junit "$1/junit.xml"
