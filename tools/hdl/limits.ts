// The limits in the AC tables of the chips but the LM98722, whose are in port.ts.
import assert from 'node:assert/strict';
import { openLocalBoard } from '@scantwin/board';
import { compile, runAgainst, type Simulator } from './bench';

/** A clock is 40 ns. */
const BROKEN = [
  "lm98501: CE's high time is 70 ns, and must be 80 ns or more",
  "lm98501: CLK's high time is 14 ns, and must be 15 ns or more",
  'lm98519: MCLK is high for 42 % of its period, outside 45 to 55 %',
  "lm98519: RESETB's clear time before a frame is 110 ns, and must be 120 ns or more",
  "lm98519: RESETB's low time is 70 ns, and must be 80 ns or more",
  "lm98519: SENB's high time is 45 ns, and must be 50 ns or more",
  "lm98519: SHP's high time is 8 ns, and must be 8.2 ns or more",
  "lm98620: CLPIN's pulse width is 70 ns, and must be 80 ns or more",
  "lm98620: SENB's high time is 190 ns, and must be 200 ns or more",
  'lm98640: SCLK runs at 0.9091 MHz, and must run at 1 MHz or more',
];

export async function proveLimits(simulator: Simulator, folder: string): Promise<string> {
  if (simulator === 'verilator')
    return 'the limits are left to Icarus, which runs the same C and compiles at once';
  const command = await compile(simulator, 'limits_bench', folder);
  const broken = async (...args: string[]): Promise<string[]> => {
    const { status, output } = await runAgainst([...command, ...args], folder, (chip) =>
      openLocalBoard({ chip }),
    );
    assert.equal(status, 0, output);
    const found = output.matchAll(/(lm\d+) at .* (?:pin-timing|sclk-too-fast|setup-hold): (.*?)\. [A-Z]/g);
    return [...found].map(([, chip, message]) => `${chip}: ${message}`).sort();
  };
  assert.deepEqual(await broken(), []);
  assert.deepEqual(await broken('+outside'), BROKEN);
  return `${BROKEN.length} limits of the AC tables hold`;
}
