import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { prepareChain } from '@scantwin/driver';
import { broughtUp, calibrated, change, putPage, shortBoard, STRIPES } from './bench';

/** The fields that one kind of diagnostic names, on a striped page. */
async function fieldsNamed(host, code) {
  await host.skip(12);
  host.takeDiagnostics();
  await putPage(host, STRIPES);
  await host.capture(24);
  const errors = host.diagnostics.filter((entry) => entry.code === code && entry.severity === 'error');
  return errors.map(({ field }) => field);
}

it.each([
  ['lm98722', { greenSampleStart: 10, greenSampleStop: 20 }, 'sample-timing', ['greenSampleStop']],
  ['lm98722', { lineLength: 200 }, 'line-too-short', ['lineLength']],
  ['lm98722', { polarity: 0 }, 'input-polarity', ['polarity']],
  ['lm98620', { polarity: 1 }, 'input-polarity', ['polarity']],
] as const)(
  'names a field where an %s with %j does not fit its sensor',
  async (chip, codes, code, fields) => {
    const host = await calibrated(chip);
    await change(host, codes);
    expect(await fieldsNamed(host, code)).toEqual(fields);
  },
);

describe('a bad signal with no rule behind it', () => {
  it.each([
    ['lm98722', { bluePga: 255 }, 'white-clipped', ['bluePga']],
    ['lm98722', { evenOdd: 1, redOddDac: 300 }, 'black-clipped', ['redOddDac']],
    ['lm98722', { redEvenDac: 1023, redOddDac: 1000, redPga: 230 }, 'black-too-high', ['redEvenDac']],
    ['lm98722', { lineLength: 3000 }, 'sensor-saturated', ['lineLength', 'lineLength', 'lineLength']],
    ['lm98620', { r2Pga: 255 }, 'white-clipped', ['r2Pga']],
    ['lm98519', { g2Pga: 255 }, 'white-clipped', ['g2Pga']],
    ['lm98519', { g2Cdac: 31 }, 'white-clipped', ['g2Cdac']],
    ['lm98519', { b2Cdac: 1 }, 'black-clipped', ['b2Cdac']],
    ['lm98640', { ch2Pga: 255 }, 'white-clipped', ['ch2Pga']],
    ['lm98640', { ch2CoarseDac: 100 }, 'black-clipped', ['ch2CoarseDac']],
    ['lm98501', { gain2: 255 }, 'white-clipped', ['gain2']],
  ] as const)('on the %s with %j names the field that was changed', async (chip, codes, code, fields) => {
    const host = await calibrated(chip);
    await change(host, codes);
    expect(await fieldsNamed(host, code)).toEqual(fields);
  });

  it("names the gain and the pulse of the line's own lamp", async () => {
    const { host } = await prepareChain(openLocalBoard(await shortBoard('lm98722', 1, 'cis')));
    await change(host, { bluePga: 255 });
    expect(await fieldsNamed(host, 'white-clipped')).toEqual(['bluePga']);
    // SH2 lights the green lamp (datasheet 7.4.15).
    await change(host, { sh2Off: (await host.read('sh2On')) + 1 });
    expect(await fieldsNamed(host, 'no-signal')).toEqual(['sh2Off']);
  });

  it('names the target of a black loop that is running', async () => {
    const { host } = await prepareChain(openLocalBoard(await shortBoard('lm98519', 1, 'tracking')));
    await host.write('redBlackTarget', 0);
    await host.input({ kind: 'dark' });
    await host.capture(400);
    const clipped = host.diagnostics.filter(({ code }) => code === 'black-clipped');
    expect(new Set(clipped.map(({ field }) => field))).toEqual(new Set(['redBlackTarget']));
  });

  it('names no field for an exposure that the host alone sets', async () => {
    const host = await broughtUp(await shortBoard('lm98640', 8));
    await host.skip(200);
    expect(await fieldsNamed(host, 'sensor-saturated')).toEqual([undefined, undefined]);
  });
});
