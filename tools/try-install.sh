#!/usr/bin/env bash
# Uses the package as a newcomer would: follows the tutorial and the guides with a tarball, and beside that installs from a git URL.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT
export XDG_CACHE_HOME="$work/cache" npm_config_prefer_offline=true npm_config_audit=false npm_config_loglevel=warn
cd "$root"
mkdir "$work/repository" "$work/from-git"
git ls-files --cached --others --exclude-standard >"$work/sources"

# The git URL is of a copy of the working tree, so uncommitted changes count.
install_from_git() {
  tar --ignore-failed-read -T "$work/sources" -cf - | tar -xf - -C "$work/repository"
  cd "$work/repository"
  git init -q
  git add -A
  git -c user.name=scantwin -c user.email=scantwin@localhost commit -qm copy
  cd "$work/from-git"
  echo '{}' >package.json
  npm install "git+file://$work/repository"
}

# The package holds the sources of these folders, and nothing that a build or an example has left in them.
check_contents() {
  local folders='^(bin|c|docs|examples|hdl|proto)/'
  tar -tzf "$1" | sed 's|^package/||' >"$work/packed"
  diff <(grep -E "$folders" "$work/sources" | sort) <(grep -E "$folders" "$work/packed" | sort)
  if grep '^dist/tool-' "$work/packed"; then exit 1; fi
}

follow() { (cd "$root" && node tools/run-ts.mjs tools/docs/follow.ts "docs/$1.md" "$2"); }

# The tutorial's project is CommonJS, with @types/jest. The example uses @jest/globals, and must work in both kinds of project.
try_example() {
  cp node_modules/scantwin/examples/typescript/lm98722.test.ts .
  follow typescript "$PWD"
  jest lm98722 gain
  mkdir esm
  mv lm98722.test.ts esm
  echo '{ "type": "module" }' >esm/package.json
  tsc --ignoreConfig --strict --skipLibCheck --module nodenext --target es2023 esm/lm98722.test.ts
  NODE_OPTIONS='--experimental-vm-modules --no-warnings' jest --config '{ "transform": {} }' lm98722.test.js
  # The declarations must need no other package's types.
  tsc --ignoreConfig --strict --noEmit --module nodenext --target es2023 node_modules/scantwin/dist/{index,jest}.d.ts
}

install_from_git >"$work/git.log" 2>&1 &
git_install=$!

tarball="$work/$(npm pack --silent --pack-destination "$work")"
check_contents "$tarball"
follow tutorial "$work" | tee "$work/tutorial.log"
cd "$work/scanner-test"
PATH="$PWD/node_modules/.bin:$PATH"
# Installing scantwin draws no warning. Jest, which the tutorial installs next, is not ours to mend.
if sed '/^\$ npm install.* jest/,$d' "$work/tutorial.log" | grep -i '^npm warn'; then exit 1; fi
# The lock file that the install wrote must serve the user's own CI.
npm ci --dry-run >ci.log 2>&1 || { cat ci.log && exit 1; }
if grep -i '^npm warn' ci.log | grep -v install-scripts; then exit 1; fi
scantwin scan page.png --services
try_example
follow README "$PWD"
for guide in test-firmware check-a-capture compare-designs; do follow "guides/$guide" "$PWD/scantwin-guides"; done
echo 'installed from a tarball: ok'

wait "$git_install" || { cat "$work/git.log" && exit 1; }
cd "$work/from-git"
node_modules/.bin/scantwin scan node_modules/scantwin/examples/page.png --services
test -f node_modules/scantwin/dist/jest.d.ts
echo 'installed from a git URL: ok'
