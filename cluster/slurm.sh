#!/usr/bin/env bash
# Runs one Quattern job as a Slurm job array, with a merge that waits for it.
#
#   cluster/slurm.sh SHARDS FOLDER classes|characters TYPE [OPTION…]
#
# FOLDER must be shared by the nodes. It gets a checkpoint and a JSON file for each shard, a log for each task,
# and then result.json and result.txt. Submit the same line again to resume shards that were cut off.
# sbatch reads the partition and the limits from SBATCH_PARTITION, SBATCH_TIMELIMIT and the like.
# THREADS is the number of cores for each shard, and QUATTERN the path of the program.
# TASKS is the most tasks in the array. With more shards than that, each task does several in turn.
set -euo pipefail

fail() {
  echo "$0: $1" >&2
  exit 2
}

# Status 3 means that families are unresolved, which the result lists. No partial file is left behind, and
# none is shared with another run of the same shard.
keep() {
  local file=$1 status=0
  shift
  part=$file.$HOSTNAME.$$.$RANDOM.part
  trap 'rm -f "$part"' EXIT
  "$@" >"$part" || status=$?
  if [ $status -ne 0 ] && [ $status -ne 3 ]; then exit $status; fi
  mv "$part" "$file"
}

# The indices of an array stay below MaxArraySize, which is 1001 unless the cluster says otherwise.
most_tasks() {
  local size
  size=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9][0-9]*\).*/\1/p') || true
  echo $((${size:-1001} - 1))
}

case ${1-} in
--shard)
  shards=$2 folder=$3
  shift 3
  for ((i = SLURM_ARRAY_TASK_ID; i <= shards; i += ${TASKS:-1000})); do
    keep "$folder/shard-$i.json" "$QUATTERN" "$@" --shard "$i/$shards" --checkpoint "$folder/shard-$i" \
      --jobs "${SLURM_CPUS_PER_TASK:-1}"
  done
  ;;
--merge)
  shards=$2 folder=$3 files=()
  for ((i = 1; i <= shards; i++)); do files+=("$folder/shard-$i.json"); done
  keep "$folder/result.json" "$QUATTERN" merge "${files[@]}" --format json
  keep "$folder/result.txt" "$QUATTERN" merge "${files[@]}"
  ;;
*)
  if [ $# -lt 4 ] || ! [[ $1 =~ ^[1-9][0-9]{0,8}$ ]]; then
    echo "usage: $0 SHARDS FOLDER classes|characters TYPE [OPTION…]" >&2
    exit 2
  fi
  QUATTERN=$(command -v "${QUATTERN:-quattern}") || fail "quattern is not found; set QUATTERN to its path"
  TASKS=${TASKS:-$(most_tasks)}
  [[ $TASKS =~ ^[1-9][0-9]{0,8}$ ]] || fail "an array must be able to have a task, and TASKS is $TASKS"
  export QUATTERN TASKS
  shards=$1 folder=$2
  shift 2
  [[ $folder = /* ]] || folder=$PWD/$folder
  # In the name of a log, Slurm expands % and reads a backslash as an order to expand nothing.
  [[ $folder != *\\* ]] || fail "Slurm cannot write logs to a folder with a backslash in its path: $folder"
  logs=${folder//%/%%}

  if [ -s "$folder/jobs" ] && [ -n "$(squeue --noheader --jobs="$(<"$folder/jobs")" 2>/dev/null)" ]; then
    fail "the jobs $(<"$folder/jobs") are still queued for $folder; wait for them, or cancel them with scancel"
  fi
  # What one shard refuses, all of them do. One that has begun also tells whether the folder is another job's.
  first=1
  for begun in "$folder"/shard-*/checkpoint.json; do
    if [[ -f $begun && $begun =~ /shard-([0-9]+)/checkpoint.json$ ]] && ((BASH_REMATCH[1] <= shards)); then
      first=${BASH_REMATCH[1]}
      break
    fi
  done
  "$QUATTERN" "$@" --shard "$first/$shards" --checkpoint "$folder/shard-$first" --jobs "${THREADS:-1}" --dry-run >&2 ||
    fail "nothing has been submitted"

  mkdir -p "$folder"
  for result in result.txt result.json; do
    if [ -e "$folder/$result" ]; then mv "$folder/$result" "$folder/earlier-$result"; fi
  done
  submit=(sbatch --parsable --export=ALL --open-mode=append)
  array=$("${submit[@]}" --job-name=quattern --array="1-$((shards < TASKS ? shards : TASKS))" \
    --cpus-per-task="${THREADS:-1}" --requeue --output="$logs/shard-%a.log" "$0" --shard "$shards" "$folder" "$@")
  echo "${array%%;*}" >"$folder/jobs"
  merge=$("${submit[@]}" --job-name=quattern-merge --dependency="afterok:${array%%;*}" \
    --kill-on-invalid-dep=yes --output="$logs/merge.log" "$0" --merge "$shards" "$folder")
  echo "${array%%;*},${merge%%;*}" >"$folder/jobs"
  echo "The shards are job $array, and job $merge will write $folder/result.txt."
  ;;
esac
