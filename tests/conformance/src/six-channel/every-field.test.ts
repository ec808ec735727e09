import { describe, expect, it } from '@jest/globals';
import { type FieldSetup, inertFields, unmodelledFields } from '../every-field';
import {
  allInputs,
  CHIPS,
  clockCcd,
  configure,
  type Fields,
  levels,
  type Name,
  shortCcd,
  type Values,
} from './bench';

type Setup = FieldSetup<Values>;

const generated = (
  name: string,
  suits: RegExp | undefined,
  fields: Fields,
  rest: Partial<Setup> = {},
): Setup => ({
  name,
  suits,
  async prepare(host) {
    await configure(host, { windowStart: 50, windowWidth: 20, ...fields });
    await levels(host, 0.075, 0.3);
    await host.line(100);
  },
  ...rest,
});

/** The sensor is slow, so that every move of a sampling edge shows. */
const withCcd = (chip: Name, name: string, suits: RegExp, fields: Fields): Setup => ({
  name,
  suits,
  board: { ideal: true, board: shortCcd(chip, { sensor: { settlingNs: 8 } }) },
  async prepare(host) {
    await configure(host, { ...allInputs({ Cdac: 1 }), ...fields });
    await clockCcd(host);
  },
  lines: 12,
});

function setups(chip: Name): Setup[] {
  const onPins: Fields = { sh3Disable: true, ...(chip === 'lm98620' && { dllTiming: false }) };
  const fast: Fields = { blackLoop: true, blackFast: true, fastThreshold: 2, fastHysteresis: 0 };
  return [
    generated('fine DACs', /FdacRange/, allInputs({ Fdac: 2000 })),
    generated(
      'test pattern',
      /^(pattern|window|resetMachines)/,
      {
        pattern: 'lattice',
        patternPitch: 3,
        patternStep: 7,
        patternEnable: true,
      },
      { start: (host) => host.skip(1) },
    ),
    generated(
      'black loop',
      /^(black|autoB|cdac|fdacOnly)|BlackTarget/,
      { blackLoop: true, blackDivisor: 8 },
      {
        lines: 20,
        start: (host) => host.timing({ clampTo: 17 }),
      },
    ),
    generated('high speed', /^fast/, fast, {
      async start(host) {
        await host.skip(8);
        await levels(host, 0.08);
      },
    }),
    generated(
      'AGC',
      /^(agc|peak)/,
      { blackLoop: true, agcLines: 10 },
      { start: (host) => host.pulse('AGC_ONB'), lines: 14 },
    ),
    generated(
      'AGC on white alone',
      /^agc/,
      { windowStart: 65, agcSubtractsBlack: false },
      { start: (host) => host.pulse('AGC_ONB'), lines: 14 },
    ),
    generated('stopping clock', /^serialUsesClock/, {}, { start: (host) => host.clock(0) }),
    generated(
      'in the middle of a pattern',
      /^resetMachines/,
      {},
      {
        async prepare(host) {
          await configure(host, {
            windowWidth: 20,
            pattern: 'vertical',
            patternStep: 7,
            patternEnable: true,
          });
          await host.line(100);
          await host.skip(3);
        },
      },
    ),
    withCcd(
      chip,
      'reset timing',
      /Bias$|Followers|dll|Dll|^(polarity|afePhase|clampGating|cds$|sh3|timingF|pulseT)/,
      {},
    ),
    {
      ...withCcd(chip, 'SAMPLE and HOLD', /^(sample|hold)Edge|^sh3|^afePhase/, onPins),
      start: (host) => host.timing({ shpStop: 0.72 }),
    },
    withCcd(chip, 'SHP and SHD', /^pulsesActive/, { ...onPins, pulseTiming: true }),
    withCcd(chip, 'no reference', /^vclp/, { vclpBufferDisable: true, vclpDivider: false }),
    generated('plain', undefined, {}),
  ];
}

describe.each(CHIPS)('every field of the %s', (chip) => {
  it('has an effect that a host can observe, unless the table says that it has none', async () => {
    expect(await inertFields(chip, setups(chip))).toEqual(unmodelledFields(chip));
  });

  it("is modelled, but for the pins' capture edges and the clock circuits' trim", () => {
    expect(unmodelledFields(chip)).toEqual(['clpinEdge', 'inputEdge', 'clockRange']);
  });
});
