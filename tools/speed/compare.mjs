import { existsSync } from 'node:fs';
import path from 'node:path';
import { BIN, resultOf } from './programs.mjs';

const BENCHES = [[], ['--chip', 'lm98620', '--threads', 2], ['--services']];
const SAMPLES = 400e6;

/** Runs this build and another in turns. Other programs only ever slow a run down, so the best runs are compared. */
export function compareWith(checkout, count) {
  const otherBin = path.resolve(checkout, 'bin/scantwin.js');
  if (!existsSync(path.resolve(checkout, 'dist/cli.js')))
    throw new Error(`${checkout} is not a built checkout of scantwin: run "npm ci && npm run build" there`);

  console.log('| What | This build, MSPS | The other | Ratio |');
  for (const flags of BENCHES) {
    const mspsOf = (bin) => resultOf(bin, ['bench', '--samples', SAMPLES, ...flags]).msps;
    const [ours, theirs] = [[], []];
    while (ours.length < count) {
      ours.push(mspsOf(BIN));
      theirs.push(mspsOf(otherBin));
    }
    const shown = (runs) => `${Math.max(...runs).toFixed(0)} (worst ${Math.min(...runs).toFixed(0)})`;
    const ratio = Math.max(...ours) / Math.max(...theirs);
    console.log(
      `| ${['bench', ...flags].join(' ')} | ${shown(ours)} | ${shown(theirs)} | ${ratio.toFixed(2)} |`,
    );
  }
}
