#!/usr/bin/env bash
# Runs a regression as a Slurm job array, merges its shards in one more job, and prints the report.
set -euo pipefail

if (($# < 2)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  cat >&2 <<'END'
usage: tools/ci/slurm.sh SHARDS DIR [FLAG...]

DIR must be visible on every node; the run goes into DIR/JOB_ID. Each FLAG is for
`lm12xx regress`. LM12XX names the binary, and Slurm reads SBATCH_PARTITION,
SBATCH_TIMELIMIT and the like. The exit status is 0 for a pass, 1 for a failed
test, and 2 if there is no verdict.
END
  exit 2
fi
shards=$1
mkdir -p -- "$2"
folder=$(realpath -- "$2")
shift 2
here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
binary=$(command -v "${LM12XX:-lm12xx}") || { echo "slurm.sh: no lm12xx: set LM12XX" >&2; exit 2; }
LM12XX=$(realpath "$binary")
export LM12XX
# Slurm expands % in the name of a log.
logs=${folder//%/%%}

array=$(sbatch --parsable --array="1-$shards" --output="$logs/%A-%a.log" \
  "$here/regress.sbatch" "$folder" "$shards" "$@") || exit 2
array=${array%%;*}
echo "slurm.sh: job $array, with results in $folder/$array" >&2

# The merge runs however the shards end, since it is what reports a missing one.
status=0
sbatch --quiet --wait --dependency="afterany:$array" --output="$logs/$array-merge.log" \
  "$here/merge.sbatch" "$folder/$array" >&2 || status=$?
log=$folder/$array-merge.log
cat "$log" || exit 2
# sbatch also gives 1 for a job that was killed, so a status counts only beside its verdict.
if ((status == 0)) && grep -q '^PASS: ' "$log"; then exit 0; fi
if ((status == 1)) && grep -q '^FAIL: ' "$log"; then exit 1; fi
echo "slurm.sh: no verdict: a job failed or was killed. The logs are $folder/$array-*.log" >&2
exit 2
