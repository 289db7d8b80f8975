#!/usr/bin/env bash
# Runs one Quattern job as a Slurm job array, with a merge that waits for it.
#
#   cluster/slurm.sh SHARDS FOLDER classes|characters TYPE [OPTION…]
#
# FOLDER must be shared by the nodes. It gets a checkpoint, a JSON file and a log for each shard, and
# then result.json and result.txt. Submit the same line again to resume shards that were cut off.
# sbatch reads the partition and the limits from SBATCH_PARTITION, SBATCH_TIMELIMIT and the like.
# THREADS is the number of cores for each shard, and QUATTERN the path of the program.
set -euo pipefail

# Status 3 means that families are unresolved, which the result lists. No partial file is left behind.
keep() {
  local file=$1 status=0
  shift
  "$@" >"$file.part" || status=$?
  if [ $status -ne 0 ] && [ $status -ne 3 ]; then
    rm -f "$file.part"
    exit $status
  fi
  mv "$file.part" "$file"
}

case ${1-} in
--shard)
  shards=$2 folder=$3 i=$SLURM_ARRAY_TASK_ID
  shift 3
  keep "$folder/shard-$i.json" "$QUATTERN" "$@" --shard "$i/$shards" --checkpoint "$folder/shard-$i" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}"
  ;;
--merge)
  shards=$2 folder=$3 files=()
  for ((i = 1; i <= shards; i++)); do files+=("$folder/shard-$i.json"); done
  keep "$folder/result.json" "$QUATTERN" merge "${files[@]}" --format json
  keep "$folder/result.txt" "$QUATTERN" merge "${files[@]}"
  ;;
*)
  if [ $# -lt 4 ] || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS FOLDER classes|characters TYPE [OPTION…]" >&2
    exit 2
  fi
  if ! QUATTERN=$(command -v "${QUATTERN:-quattern}"); then
    echo "$0: quattern is not found; set QUATTERN to its path" >&2
    exit 2
  fi
  export QUATTERN
  shards=$1 folder=$2
  shift 2
  mkdir -p "$folder"
  submit=(sbatch --parsable --export=ALL)
  array=$("${submit[@]}" --job-name=quattern --array="1-$shards" --cpus-per-task="${THREADS:-1}" \
    --requeue --output="$folder/shard-%a.log" "$0" --shard "$shards" "$folder" "$@")
  merge=$("${submit[@]}" --job-name=quattern-merge --dependency="afterok:${array%%;*}" \
    --kill-on-invalid-dep=yes --output="$folder/merge.log" "$0" --merge "$shards" "$folder")
  echo "The shards are job $array, and job $merge will write $folder/result.txt."
  ;;
esac
