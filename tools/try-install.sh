#!/usr/bin/env bash
# Installs the package from a tarball and from a git URL, each in an empty folder, and uses it as a newcomer would.
# The git URL is of a copy of the working tree, so uncommitted changes count.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export XDG_CACHE_HOME="$work/cache"

try() {
  mkdir "$work/$1" && cd "$work/$1"
  echo '{ "type": "module" }' >package.json
  npm install --loglevel warn --prefer-offline "$2" 2>&1 | tee install.log
  # The lock file that the install wrote must serve the user's own CI.
  if [[ $1 == tarball ]]; then
    npm ci --dry-run --loglevel warn --prefer-offline >>install.log 2>&1
    if grep -i '^npm warn' install.log; then exit 1; fi
  fi
  npx scantwin scan --out out --services --json | grep -q rawSha256
  npx scantwin exec -- true
  test -f node_modules/scantwin/proto/scantwin/v1/link.proto -a -f node_modules/scantwin/c/scantwin.c -a -f node_modules/scantwin/hdl/lm98722.sv

  # The example, with the project's own compiler and Jest, against the installed types and code.
  cp "$root/examples/typescript/lm98722.test.ts" .
  for name in @jest expect; do ln -s "$root/node_modules/$name" "node_modules/$name"; done
  "$root/node_modules/.bin/tsc" --strict --skipLibCheck --module nodenext --target es2023 lm98722.test.ts
  "$root/node_modules/.bin/tsc" --strict --noEmit --module nodenext --target es2023 node_modules/scantwin/dist/{index,jest}.d.ts
  node --experimental-vm-modules --no-warnings "$root/node_modules/jest/bin/jest.js" --transform '{}' lm98722.test.js
  echo "installed from $1: ok"
}

cd "$root"
try tarball "$work/$(npm pack --silent --pack-destination "$work")"

mkdir "$work/repository" && cd "$root"
git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -cf - | tar -xf - -C "$work/repository"
cd "$work/repository" && git init -q && git add -A && git -c user.name=scantwin -c user.email=scantwin@localhost commit -qm copy
try git "git+file://$work/repository"
