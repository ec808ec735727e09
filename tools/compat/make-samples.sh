#!/usr/bin/env bash
# Stores one of everything that users keep, as this version writes it. apps/cli/src/stored.test.ts opens every set.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scantwin=(node "$root/bin/scantwin.js")
folder="$root/tools/compat/samples/$("${scantwin[@]}" --version)"
mkdir "$folder"
cd "$root"
node -e "require('sharp')({ create: { width: 8, height: 2, channels: 3, background: '#c87828' } }).toFile(process.argv[1])" "$folder/page.png"
cd "$folder"

cat >board.yaml <<'YAML'
version: 1
sensor: { extends: colour-ccd, name: sample-ccd, activePixels: 200 }
optics: { fallOff: 0.2, illuminanceLux: 30000 }
assume: { page1: writable }
wiring:
  outputs: [B, G, R]
link:
  wireOrder:
    lvds: { TXOUT0: [0, 1, 2, 3, 4, 5, 6] }
YAML

printf '%s\n' 'write 3:0 8' 'write 0:5 0x40' 'write redPga 0x70' 'write 0:0 0x23' 'input levels 0.1 0.6' 'fault dust count=2' 'capture 1' 'read redPga' |
  "${scantwin[@]}" run - --board board.yaml --seed 7 --record recording.txt --coverage coverage.json >/dev/null 2>&1

for chip in lm98722 lm98640 lm98620 lm98519 lm98501; do
  printf '%s\n' 'write 3 0x11' 'line 200' 'input image page.png' 'fault dust after=5' 'skip 2' "save $chip.snapshot" |
    "${scantwin[@]}" run - --chip "$chip" --seed 7 >/dev/null 2>&1
done

for preset in flatbed dual; do
  printf '%s\n' 'bring-up' 'input image page.png' 'skip 2' "save lm98722.$preset.snapshot" |
    "${scantwin[@]}" run - --preset "$preset" --seed 7 >/dev/null 2>&1
done

printf '%s\n' 'bring-up' 'write redPga 100' >setup.txt
coproc server { exec "${scantwin[@]}" serve --grpc-port 0 --http-port 0 --data data --json 2>/dev/null; }
trap 'kill "$server_PID"; wait; rm -r data/.scantwin' EXIT
read -r announced <&"${server[0]}"
api=$(node -p 'JSON.parse(process.argv[1]).api' "$announced")
"${scantwin[@]}" jobs submit page.png --api "$api" --board board.yaml --seed 7 --priority 2 --fault 'dust count=2' --setup setup.txt --wait
