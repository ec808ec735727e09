import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { BIN, node, scratch, secondsOf } from './programs.mjs';

const BENCH = fileURLToPath(new URL('rate_bench.sv', import.meta.url));
const WORDS_PER_PIXEL = 3;

/** Colour pixels a second. A run of one word is taken off, since it has the same start-up. */
async function pixelRate(simulator, kind, words) {
  const before = path.join(scratch, 'bring-up.txt');
  writeFileSync(before, 'bring-up\n');
  const build = path.join(scratch, `${simulator}-${kind}`);
  const flags = ['--simulator', simulator, '--top', 'rate_bench', '--before', before, '--build-dir', build];
  const take = (count) => node([BIN, 'sim', ...flags, '--', BENCH, `-D${kind}`, `+words=${count}`]);
  take(1);
  return words / WORDS_PER_PIXEL / ((await secondsOf(() => take(words))) - (await secondsOf(() => take(1))));
}

export const hdl = {
  'Icarus, bit by bit': async () => ({ 'pixels/s': await pixelRate('icarus', 'BITS', 1e5) }),
  'Verilator, bit by bit': async () => ({ 'pixels/s': await pixelRate('verilator', 'BITS', 1e6) }),
  'Verilator, word level': async () => {
    const [twin, counter] = [
      await pixelRate('verilator', 'WORDS', 2e7),
      await pixelRate('verilator', 'COUNTER', 2e7),
    ];
    return { 'pixels/s': twin, counter, ratio: twin / counter };
  },
};
