#!/usr/bin/env bash
# Installs jsontool outside the checkout and runs it there: try-install.sh tarball|git|executable ...
# `git` installs the last commit.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

install_tarball() {
  (cd "$project" && npm pack --silent --pack-destination "$work" >/dev/null)
  if tar -tzf "$work"/*.tgz | grep -Ev '^package/(bin/|dist/|package\.json$|README\.md$|LICENSE$)'; then
    echo "the tarball should not hold the files above" >&2
    return 1
  fi
  npm install --silent --global --offline --prefix "$1" "$work"/*.tgz
}

install_git() {
  npm install --silent --global --install-links --prefix "$1" "git+file://$project"
}

install_executable() {
  (cd "$project" && npm run --silent build && npm run --silent executable >/dev/null)
  mkdir -p "$1/bin" && cp "$project/build/jsontool" "$1/bin/"
}

expect() {
  local wanted=$1 got
  shift
  got=$(PATH=$path "$@") || true
  [[ $got == *"$wanted"* ]] || { printf '%s\ngave: %s\nwanted: %s\n' "$*" "$got" "$wanted" >&2 && return 1; }
}

# A worker that fails to start changes no result, so its start is looked for in Node's own log.
worker_log() {
  NODE_DEBUG=worker "$@" 2>&1
}

cp -r "$project/examples" "$work/examples"
cd "$work/examples"
awk 'BEGIN { for (n = 0; n < 3000000; n++) printf "{\"n\":%d,\"pad\":\"xxxxxxxxxxxxxxxxxxxx\"}\n", n % 2 }' >large.ndjson

for way in "${@:?name tarball, git or executable}"; do
  "install_$way" "$work/$way"
  path=$work/$way/bin
  [[ $way == executable ]] || path+=":$(dirname "$(command -v node)")"

  expect true jsontool every --prop name users.json
  expect '{"0":1500000,"1":1500000}' jsontool countBy n -j 2 large.ndjson
  expect 'created Worker' worker_log jsontool count -j 2 large.ndjson
  expect '4 rules passed' jsontool check --rules rules.yaml users.json
  expect 'Zoë' jsontool filter -i -w 'name~^z.+' -o table --color always users.json
  expect 12 jsontool count "$project/test/fixtures/app.log.zst"
  expect Examples jsontool --help
  echo "$way: ok"
done
