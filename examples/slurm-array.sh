#!/usr/bin/env bash
#SBATCH --job-name=fss-shard
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --time=1:00:00
#
# One shard of a bootstrap for each task of a job array. See docs/clusters.md.
#
#   sbatch --array=1-N slurm-array.sh FOLDER N ARGUMENTS_OF_FSS_FIT...
#
# N is given twice so that a shard that failed can be run again alone, as with --array=7.
set -euo pipefail

usage='usage: sbatch --array=1-N slurm-array.sh FOLDER N FILE... --bootstrap REPLICAS [FLAG...]'
shard=${SLURM_ARRAY_TASK_ID:?$usage}
folder=${1:?$usage}
count=${2:?$usage}
shift 2

mkdir -p "$folder"
exec fss fit "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard/$count" --save "$folder/shard-$shard.json"
