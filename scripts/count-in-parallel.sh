#!/usr/bin/env bash
# Runs the GNU parallel recipe of docs/recipes.md on shards of the sample log, and compares it with a single run.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir bin shards
ln -s "$project/bin/jsontool.js" bin/jsontool
export PATH=$work/bin:$PATH PARALLEL_HOME=$work
awk '{ print > ("shards/" NR % 5 ".log") }' "$project/examples/app.log"

recipe=$(sed -n '/^parallel /,/^```/p' "$project/docs/recipes.md" | sed '$d')
merged=$(bash -o pipefail -c "$recipe" | jsontool view --sort-keys)
single=$(jsontool countBy service --sort-keys "$project/examples/app.log")
[[ $merged == "$single" ]] || { printf 'merged: %s\nsingle: %s\n' "$merged" "$single" >&2 && exit 1; }
echo "parallel: ok"
