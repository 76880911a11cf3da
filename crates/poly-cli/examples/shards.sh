#!/usr/bin/env bash
# Lists all solutions into FOLDER/0.txt, FOLDER/1.txt, ..., one shard for each job of GNU parallel.
# The same command resumes an interrupted run. Options for parallel itself go in $PARALLEL.
set -euo pipefail
if [ $# -lt 4 ] || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS FOLDER PROBLEM FILE [OPTIONS of polyenum list]" >&2
  exit 2
fi
shards=$1 folder=$2
shift 2
mkdir -p "$folder"

# Whether $1 can be read only once, or only by this process.
is_stream() {
  [[ $1 == - || $1 == /dev/fd/* || -p $1 || $1 -ef /dev/stdin ]]
}

# Every shard needs the whole input, so a stream is copied first. The copy keeps the name, which may tell the format.
arguments=() previous=
for argument in "$@"; do
  if [ "$previous" != --root ] && is_stream "$argument"; then
    copies=$(mktemp -d "$folder/input.XXXXXX")
    trap 'rm -r "$copies"' EXIT
    cat -- "$argument" >"$copies/${argument##*/}"
    argument=$copies/${argument##*/}
  fi
  arguments+=("$argument")
  previous=$argument
done

# Prints its arguments as a command for any POSIX shell, and then a NUL.
print_command() {
  local word quote="'\\''"
  for word in "$@"; do
    printf "'%s' " "${word//\'/$quote}"
  done
  printf '\0'
}

# parallel gets whole commands as its input. Among its own arguments, it would rewrite a user's {} or :::.
for ((shard = 0; shard < shards; shard++)); do
  print_command polyenum list "${arguments[@]}" --shard "$shard/$shards" \
    -o "$folder/$shard.txt" --checkpoint "$folder/$shard.checkpoint"
done | parallel --null
