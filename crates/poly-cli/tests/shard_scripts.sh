#!/usr/bin/env bash
# Tests examples/shards.sh and examples/shards.sbatch. It needs polyenum and GNU parallel on the PATH.
set -euo pipefail
examples=$(cd "$(dirname "$0")/../examples" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
for i in {1..10}; do seq -f "$i %g" $((i + 1)) 10; done >graph

# The folder $1 must get each of the 945 matchings of K10 once, from the input $2.
check() {
  "$examples/shards.sh" 3 "$1" matchings "$2" --verify
  [ "$(cat "$1"/*.txt | wc -l)" -eq 945 ]
  [ "$(sort -u "$1"/*.txt | wc -l)" -eq 945 ]
}

# The second round finds the checkpoints of the first.
for _ in 1 2; do
  check file graph
  cat graph | check piped -
done
check redirected - <graph
check device /dev/stdin <graph
check substituted <(cat graph)
mkfifo fifo
cat graph >fifo &
check named fifo

# What parallel or a shell would rewrite reaches polyenum as it is: in a file, a folder and an option.
for name in '{}' '{.}' '{#}' '{= $_ = 1 =}' ':::' "it's \$HOME & *"; do
  cp graph "$name"
  check "out $name" "$name"
  printf '"%s",a\na,b\n"%s",b\n' "$name" "$name" >rooted.csv
  "$examples/shards.sh" 2 "rooted $name" arborescences rooted.csv --root "$name"
  [ "$(cat "rooted $name"/*.txt | wc -l)" -eq 2 ]
done

# A shard that fails makes the script fail.
if "$examples/shards.sh" 2 failed matchings missing 2>/dev/null; then
  exit 1
fi

# The tasks of a job array cannot share a stream.
export SLURM_ARRAY_TASK_ID=0
status=0
bash "$examples/shards.sbatch" 1 slurm matchings - <graph || status=$?
[ "$status" -eq 2 ]
bash "$examples/shards.sbatch" 1 slurm matchings graph
[ "$(wc -l <slurm/0.txt)" -eq 945 ]
