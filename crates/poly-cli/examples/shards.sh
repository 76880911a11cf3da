#!/usr/bin/env bash
# Lists all solutions into FOLDER/0.txt, FOLDER/1.txt, ..., one shard for each job of GNU parallel.
# The same command resumes an interrupted run. Options for parallel itself go in $PARALLEL.
set -euo pipefail
if [ $# -lt 4 ]; then
  echo "usage: $0 SHARDS FOLDER PROBLEM FILE [OPTIONS of polyenum list]" >&2
  exit 2
fi
shards=$1 folder=$2
shift 2
mkdir -p "$folder"
seq 0 $((shards - 1)) | parallel --quote \
  polyenum list "$@" --shard "{}/$shards" -o "$folder/{}.txt" --checkpoint "$folder/{}.checkpoint"
