#!/usr/bin/env bash
# Installs jsontool outside the checkout and runs it there: try-install.sh tarball|git|executable ...
# `git` installs the last commit. It needs the zstd program.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

install_tarball() {
  (cd "$project" && npm pack --silent --pack-destination "$work" >/dev/null)
  if tar -tzf "$work"/*.tgz | grep -Ev '^package/(bin/|dist/|package\.json$|rules\.schema\.json$|README\.md$|LICENSE$)'; then
    echo "the tarball should not hold the files above" >&2
    return 1
  fi
  tar -xzOf "$work"/*.tgz package/dist/jsontool.cdx.json | grep pkg:npm/commander >/dev/null
  npm install --silent --global --offline --prefix "$1" "$work"/*.tgz
}

install_git() {
  npm install --silent --global --install-links --prefix "$1" "git+file://$project"
}

install_executable() {
  (cd "$project" && npm run --silent build && npm run --silent executable >/dev/null)
  mkdir -p "$1/bin" && cp "$project/build/jsontool" "$1/bin/"
}

# A TypeScript program compiles against the package in a project of its own, and runs as ESM and as CommonJS.
try_library() {
  mkdir "$work/project-$1" && cd "$work/project-$1" && echo '{}' >package.json
  npm install --silent "${@:2}"
  for kind in mts cts; do cp "$project/test/library/types/uses.ts" "uses.$kind"; done
  "$project/node_modules/.bin/tsc" --strict --module nodenext --target es2022 uses.mts uses.cts
  for kind in mjs cjs; do expect $'Ada\nJsonToolError' node "uses.$kind"; done
}

expect() {
  local wanted=$1 got
  shift
  got=$(PATH=$path "$@") || true
  [[ $got == *"$wanted"* ]] || { printf '%s\ngave: %s\nwanted: %s\n' "$*" "$got" "$wanted" >&2 && return 1; }
}

# A worker that fails changes no result, so the debug log must show that its work was merged.
expect_on_two_threads() {
  NODE_DEBUG=jsontool expect "$@" -j 2 2>debug.log || { cat debug.log >&2 && return 1; }
  grep -q 'merged [1-9]' debug.log || { echo "no worker took part in: ${*:2}" >&2 && return 1; }
}

cp -r "$project/examples" "$work/examples"
cd "$work/examples"
awk 'BEGIN { for (n = 0; n < 3000000; n++) printf "{\"n\":%d,\"pad\":\"xxxxxxxxxxxxxxxxxxxx\"}\n", n % 2 }' >large.ndjson
zstd -q large.ndjson
printf 'n,name\n0,even\n1,odd\n' >names.csv
echo '{"required":["n"],"properties":{"n":{"enum":[0,1]},"pad":{"format":"hostname"}}}' >large.schema.json

for way in "${@:?name tarball, git or executable}"; do
  "install_$way" "$work/$way"
  path=$work/$way/bin
  [[ $way == executable ]] || path+=":$(dirname "$(command -v node)")"

  expect true jsontool every --prop name users.json
  expect_on_two_threads '{"0":1500000,"1":1500000}' jsontool countBy n large.ndjson.zst
  expect_on_two_threads '{"20":1500000,"21":1500000}' jsontool countBy '(n + length(pad))' large.ndjson
  expect_on_two_threads '{"even":1500000,"odd":1500000}' jsontool join names.csv --on n then countBy name large.ndjson
  expect_on_two_threads '1 rule passed on 3,000,000' jsontool check --schema large.schema.json large.ndjson
  expect '4 rules passed' jsontool check --rules rules.yaml users.json
  expect 'Zoë' jsontool filter -i -w 'name~^z.+' -o table --color always users.json
  expect ada jsontool map --fn 'user => _.toLower(user.name)' 'user*s.json'
  expect Examples jsontool --help
  if [[ $OSTYPE == linux* ]]; then
    for name in jsontool "../$way/bin/jsontool" "$work/$way/bin/jsontool"; do
      (ulimit -v 4000000 && expect true "$name" every --prop name users.json)
    done
  fi
  case $way in
    tarball) (try_library tarball --offline "$work"/*.tgz) ;;
    git) (try_library git "git+file://$project") ;;
  esac
  echo "$way: ok"
done
