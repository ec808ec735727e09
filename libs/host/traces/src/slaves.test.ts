import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { bringUp } from '@scantwin/driver';
import { Host, observed } from '@scantwin/host';
import { checkTrace, parseTrace } from '.';

/** The dual preset's firmware up to its first line, as a list of frames and waits. */
const rows = [];
const recorded = openLocalBoard({ preset: 'dual' });
let hasStarted = false;
const lister = {
  performed({ kind, seconds }, { frames }) {
    hasStarted ||= kind === 'skip';
    if (hasStarted) return;
    if (kind === 'wait') rows.push(`wait ${Math.ceil(1e3 * seconds)}ms`);
    if (kind === 'write')
      rows.push(...frames.map(({ sdi }) => `0x${parseInt(sdi, 2).toString(16).padStart(4, '0')}`));
  },
};
await bringUp(new Host(observed(recorded, lister)));
await recorded.close();

async function check(list, options = { preset: 'dual' }) {
  const trace = parseTrace(list.join('\n'), 't', {});
  const { diagnostics } = await checkTrace(openLocalBoard(options), trace, { isBoardKnown: true });
  return diagnostics.map(({ severity, code }) => `${severity} ${code}`);
}

// Bits 14 and 13 of a frame are the device address, so 0x2021 locks chip 1 and 0x0023 locks chip 0.
const replacing = (row, ...others) => rows.flatMap((each) => (each === row ? others : [each]));

it('finds nothing wrong with the two chips of the preset', async () => expect(await check(rows)).toEqual([]));

it('fails a trace that ends with a slave out of step', async () => {
  expect(await check(replacing('0x22c2', '0x2282'))).toContain('error out-of-step');
  expect(await check([...replacing('0x2021'), 'wait 1ms', '0x2021'])).toContain('error out-of-step');
});

it('warns of a slave that is left stopped, only if the trace writes to it', async () => {
  expect(await check(replacing('0x2021'))).toEqual(['warning not-running']);
  expect(await check(rows.filter((row) => !/^0x[23]/.test(row)))).toEqual([]);
});

it("gives the line of a chip's own write, and not of another device's", async () => {
  const list = ['0x0023', '0x0282', '0x2282'];
  const trace = parseTrace(['0x081E', '0x090A', '0x281E', '0x290A', ...list].join('\n'), 't', {});
  const { diagnostics } = await checkTrace(openLocalBoard(), trace);
  const lines = diagnostics.filter(({ code }) => code !== 'other-device').map(({ line }) => line);
  expect(lines.filter((line) => line <= 2)).not.toEqual([]);
  expect(lines.filter((line) => line === 3 || line === 4)).toEqual([]);
});
