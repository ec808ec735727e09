import { describe, expect, it } from '@jest/globals';
import type { Action } from '@scantwin/board';
import fc from 'fast-check';
import { range } from '../observe';
import { CCD_TIMING, type Fields, nextLine, poweredUp, running, SHORT_LINE, shortCcd, levels } from './bench';

// prettier-ignore
const SOURCES = ['cb0', 'cb1', 'cb2', 'cb3', 'cb4', 'red', 'green', 'blue', 'parity', 'ping', 'line-lsb', 'line-msb', 'black', 'white', 'clamp'] as const;
const source = fc.oneof(fc.constant('own' as const), fc.constantFrom(...SOURCES));
const between = (min: number, max: number) => fc.integer({ min, max });

const lineFields = fc.record({
  channels: fc.constantFrom(1, 2, 3),
  colourSelect: fc.constantFrom('R/RG', 'G/GB', 'B/RB'),
  colourOrder: fc.constantFrom('forward', 'reverse'),
  shIntervals: fc.constantFrom(1, 2),
  state0Length: between(1, 40),
  state15Length: between(1, 40),
  lineLength: between(1, 150),
});

const linkFields = fc.record({
  outputFormat: fc.constantFrom('lvds', 'lvds', 'cmos'),
  lvdsMode: fc.constantFrom('lm98714', 'flexible'),
  txout0Disable: fc.boolean(),
  latencyCompensationOff: fc.boolean(),
  scrambler: fc.constantFrom('off', 'full', 'sequence-key', 'data-key'),
  scramblerSubmode: between(0, 3),
  ...Object.fromEntries(
    range(3).map((lane) => [`scramblerInhibit${lane}`, fc.oneof(fc.constant(0), between(0, 127))]),
  ),
  ...Object.fromEntries(
    ['cb0', 'cb1', 'cb2', 'cb3', 'cb4', 'd2', 'd3', 'd4', 'd5'].map((bit) => [`${bit}Source`, source]),
  ),
}) as fc.Arbitrary<Fields>;

/** The bits of a code that tables 12 and 13 leave on the wire, or undefined if the data cannot be got back at all. */
function survivingBits(link: Fields): number | undefined {
  const isCmos = link.outputFormat === 'cmos';
  const isFlexible = !isCmos && link.lvdsMode === 'flexible';
  const submode = link.scramblerSubmode as number;
  const key = 1 << [0, link.txout0Disable ? 7 : 5, 16, 20][submode];
  let word = isCmos ? 0xffff : link.txout0Disable ? 0x1fff80 : 0x1fffff;
  if (link.scrambler === 'full' && submode % 2) return undefined;
  if (link.scrambler?.endsWith('key') && !(word & key)) return undefined;
  if (link.scrambler === 'sequence-key') word &= ~key;
  if (!isFlexible) return word & 0xffff;
  const mapped = [link.d2Source, link.d3Source, link.d4Source, link.d5Source];
  return mapped.reduce((bits, chosen, n) => (chosen === 'own' ? bits : bits & ~(4 << n)), word >> 5);
}

describe('any legal link set-up', () => {
  it('decodes to what a plain link sends of the same noisy part', async () => {
    const legal = linkFields.filter((link) => survivingBits(link) !== undefined);
    await fc.assert(
      fc.asyncProperty(lineFields, legal, async (line, link) => {
        const [plain, coded] = await Promise.all(
          [{}, link].map(async (fields) => {
            const host = await running({ ...line, redPga: 150, ...fields } as Fields, { ideal: false });
            return [...(await host.capture(1)), ...(await host.capture(3))];
          }),
        );
        const mask = survivingBits(link) as number;
        const summary = (lines: typeof plain, bits: number) =>
          lines.map(({ periodPixels, codes }) => [
            periodPixels,
            Object.values(codes).map((row) => row.map((code) => code & bits).join()),
          ]);
        expect(summary(coded, 0xffff)).toEqual(summary(plain, mask));
      }),
      { seed: 98722, numRuns: 300 },
    );
  });
});

describe('any sequence of frames and pin changes', () => {
  const write = fc.record({
    page: fc.constantFrom(0, 0, 0, 1, 2, 2, 2, 3, 4, 5, 6, 7, 8, 8, 9),
    address: between(0, 31),
    value: between(0, 255),
  });
  const unlocked = (writes: { page: number; address: number; value: number }[]): Action[] =>
    [{ page: 0, address: 0, value: 0x22 }, ...writes, { page: 0, address: 0, value: 0x23 }].map((entry) => ({
      kind: 'write',
      ...entry,
    }));
  const action = fc.oneof(
    fc
      .array(fc.constantFrom('0', '1'), { minLength: 1, maxLength: 40, size: 'max' })
      .map((bits) => ({ kind: 'frame', bits: bits.join('') })),
    write.map((entry) => ({ kind: 'write', ...entry })),
    fc.record({
      kind: fc.constant('pin'),
      name: fc.constantFrom('CAL', 'CE', 'SH_R', 'CAL', 'CE', 'SH_R', 'RESET'),
      level: fc.constantFrom(0, 1, 'z'),
    }),
    fc.record({ kind: fc.constant('clock'), hz: fc.constantFrom(0, 1, 1e6, 45e6, 45e6, 1e9) }),
    fc.record({ kind: fc.constant('line'), pixels: between(0, 400) }),
    fc.record({ kind: fc.constant('wait'), seconds: fc.constantFrom(0, 1e-7, 2e-6) }),
  ) as fc.Arbitrary<Action>;
  // Random writes alone would nearly all be refused as locked.
  const step = fc.oneof(
    action.map((one) => [one]),
    fc.array(write, { maxLength: 12 }).map(unlocked),
  );

  it('leaves the twin running, and a reset brings it back', async () => {
    let captured = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(step, { minLength: 3, maxLength: 12 }),
        fc.boolean(),
        async (steps, hasSensor) => {
          const host = poweredUp({ board: shortCcd() });
          if (!hasSensor) await levels(host, 0.1, 1);
          await host.set({ ...CCD_TIMING, calibrationLines: 4, calibrationMode: 'full' });
          await host.set({ lock: true });
          for (const actions of steps) {
            await host.perform(...actions);
            captured += (await host.capture(2)).length;
          }
          expect(host.diagnostics.filter(({ message }) => /NaN|undefined|Infinity/.test(message))).toEqual(
            [],
          );

          await host.pulse('RESET');
          await host.clock(45e6);
          await levels(host, 0.3);
          await host.set(SHORT_LINE);
          await host.set({ lock: true });
          expect([...new Set((await nextLine(host)).codes.G)]).toEqual([8192]);
        },
      ),
      { seed: 98722, numRuns: 120 },
    );
    expect(captured).toBeGreaterThan(500);
  });
});
