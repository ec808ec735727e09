import { describe, expect, it } from '@jest/globals';
import { type FieldSetup, inertFields, unmodelledFields } from '../every-field';
import { HOLD, shortCcd, start, startCcd, type Values, type Writes } from './bench';

type Setup = FieldSetup<Values>;

const generated = (name: string, suits: RegExp | undefined, writes: Writes): Setup => ({
  name,
  suits,
  board: { ideal: true, board: { link: { minimumSwingVolts: 0.32 } } },
  prepare: async (host) => void (await start(host, writes)),
});

const withCcd = (name: string, suits: RegExp, writes: Writes): Setup => ({
  name,
  suits,
  board: { ideal: true, board: shortCcd() },
  prepare: async (host) => void (await startCcd(host, writes)),
});

const PATTERN: Writes = [
  [0x3d, 0x02],
  [0x33, 50],
  [0x35, 2],
  [0x36, 3],
  [0x39, 7],
];

const SETUPS: Setup[] = [
  generated('gradient', /^(pattern|test|random)/, [...PATTERN, [0x34, 0x90]]),
  generated('pseudo-random', /^loadSeed/, [...PATTERN, [0x34, 0x08]]),
  generated('offsets', /DacEnable/, [
    [0x10, 1],
    [0x12, 1],
  ]),
  generated('false lock', /^dllReset/, [
    [0x25, 0x50],
    [0x25, 0x02],
  ]),
  generated('CDS', /^cdsEnable/, [[0x06, 0x07]]),
  withCcd('CDS on a CCD', /^(clamp|sample)(Start|End)/, []),
  withCcd('sample and hold on a CCD', /^(vclp|clampGating)/, HOLD),
  {
    ...generated("a host that copies a write's echo to the other PGA", /^autoRead/, []),
    async start(host) {
      await host.write(0x15, 0x61);
      await host.write(0x1c, Number((await host.spi(16, 0x8000)).miso >> 7n));
    },
  },
  generated('plain', undefined, []),
];

describe('every field', () => {
  it('has an effect that a host can observe, unless the table says that it has none', async () => {
    expect(await inertFields('lm98640', SETUPS)).toEqual(unmodelledFields('lm98640'));
  });

  it('is modelled, but for bias currents, reserved bits and radiation voting', () => {
    expect(unmodelledFields('lm98640')).toEqual([
      'pgaStage1Trim',
      'pgaStage2Trim',
      'adcTrimReserved',
      'adcTrim2Percent',
      'adcTrim1Percent',
      'referencePowerPercent',
      'reservedTiming',
      'patternVotingOff',
      'portVotingOff',
    ]);
  });
});
