#!/usr/bin/env bash
# Scans one page on this machine's Node and on each later LTS, in one process and through the services, and compares the
# bytes. It needs a built clone, and micromamba, with which it takes the other versions from conda-forge.
set -euo pipefail
cd "$(dirname "$0")/.."
versions=(24 26)
if ! command -v micromamba >/dev/null; then
  echo "$0 needs micromamba to fetch Node ${versions[*]}: see https://mamba.readthedocs.io" >&2
  exit 1
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The Node to use, and any more flags.
digests() {
  rm -rf "$work/out"
  "$1" bin/scantwin.js scan docs/images/raw-and-scan.jpg --out "$work/out" "${@:2}" >/dev/null || return
  (cd "$work/out" && sha256sum raw.tiff scan.png)
}

expected=$(digests node)
echo "$expected"
for version in "${versions[@]}"; do
  micromamba create --quiet --yes --prefix "$work/$version" --override-channels --channel conda-forge "nodejs=$version"
  for flag in '' --services; do
    found=$(digests "$work/$version/bin/node" $flag)
    diff <(echo "$expected") <(echo "$found")
  done
  echo "Node $("$work/$version/bin/node" --version) gives the same bytes as $(node --version)"
done
