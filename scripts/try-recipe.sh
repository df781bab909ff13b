#!/usr/bin/env bash
# scripts/try-recipe.sh parallel|spark
# Runs a recipe of docs/partial.md on shards of the sample log, and compares its result with that of a single run.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir bin shards
ln -s "$project/bin/jsontool.js" bin/jsontool
export PATH=$work/bin:$PATH PARALLEL_HOME=$work
awk '{ print > ("shards/" NR % 5 ".log") }' "$project/examples/app.log"

block() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/p" "$project/docs/partial.md" | sed '1d;$d'; }

case ${1:-} in
  parallel) combined=$(bash -o pipefail -c "$(block bash)") ;;
  spark)
    tools=$project/build/spark
    [[ -x $tools/bin/python ]] ||
      micromamba create --yes --quiet --prefix "$tools" --channel conda-forge pyspark=4 openjdk=17 >&2
    block python > recipe.py
    combined=$(SPARK_LOCAL_IP=127.0.0.1 micromamba run --prefix "$tools" \
      spark-submit --master 'local[2]' --conf spark.ui.enabled=false --conf spark.log.level=ERROR recipe.py 2> spark.log) ||
      { cat spark.log >&2 && exit 1; }
    ;;
  *) echo "usage: $0 parallel|spark" >&2 && exit 2 ;;
esac

# Spark may read the shards in another order, which changes the order of the groups.
combined=$(grep '^{' <<< "$combined" | sort)
single=$(jsontool stats ms --by service shards/*.log | sort)
[[ $combined == "$single" ]] || { printf 'combined: %s\nsingle: %s\n' "$combined" "$single" >&2 && exit 1; }
echo "$1: ok"
