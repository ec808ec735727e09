import { describe, expect, it } from '@jest/globals';
import { deviation, inspect, mean, raised, range } from '../observe';
import { allInputs, blackOf, CHIPS, INPUTS, levels, LSB_PER_VOLT, nextLine, running, whiteOf } from './bench';

/** The electrical tables, typical. */
const FIGURES = {
  lm98620: { cdac: 0.281, small: 0.0595, large: 0.111, snrDb: [68.5, 58.5], pixelHz: 35e6 },
  lm98519: { cdac: 0.277, small: 0.0595, large: 0.1105, snrDb: [67.5, 55], pixelHz: 32.5e6 },
};

describe.each(CHIPS)('the signal path of the %s', (chip) => {
  const figures = FIGURES[chip];

  it('converts six inputs at 0.85 LSB a millivolt, with nothing to report', async () => {
    const host = await running(chip);
    const line = await nextLine(host);
    expect(Object.keys(line.codes)).toEqual(INPUTS);
    for (const input of INPUTS)
      expect([...line.codes[input]]).toEqual(range(200).map((pixel) => (pixel < 64 ? 64 : 512)));
    expect(raised(host)).toEqual([]);
    expect((await inspect(host)).timing.pixelClockHz).toBe(figures.pixelHz);
  });

  it('gives each input a gain of 283 / (283 − code), and each colour 2.1 more', async () => {
    const host = await running(chip);
    const codes = [0, 60, 141, 200, 236, 255];
    for (const [index, code] of codes.entries()) await host.write(0x08 + 4 * index, code);
    await host.write(0x03, 0b010);
    await levels(host, 0.1);
    const line = await nextLine(host);
    expect(INPUTS.map((input) => whiteOf(line, input))).toEqual(
      codes.map((code, index) =>
        Math.round((0.1 * LSB_PER_VOLT * (index >> 1 === 1 ? 2.1 : 1) * 283) / (283 - code)),
      ),
    );
  });

  it.each([0, 1, 15, 17, 31])('offsets by table 1 at CDAC code %i', async (code) => {
    const host = await running(chip);
    await host.write(0x09, code);
    const volts = 0.6 + (Math.max(code - 16, -15) * figures.cdac) / 15;
    expect(whiteOf(await nextLine(host))).toBe(Math.round(volts * LSB_PER_VOLT));
  });

  it.each([
    ['small', 0x7ff],
    ['small', 0x001],
    ['large', 0x000],
    ['large', 0x605],
  ] as const)('offsets ahead of both gains in the %s range at FDAC code %i', async (size, code) => {
    const host = await running(chip, { r1Pga: 141 });
    await host.write(0x03, size === 'large' ? 0x09 : 0x01);
    await host.write(0x0a, code >> 3);
    await host.write(0x0b, (code & 7) << 5);
    await levels(host, 0.15);
    const volts = 0.15 + (Math.max(code - 1024, -1023) * figures[size]) / 1023;
    expect(whiteOf(await nextLine(host))).toBe(Math.round((volts * LSB_PER_VOLT * 2.1 * 283) / 142));
  });

  it.each([
    [0, 0],
    [236, 1],
  ])("has the table's SNR at PGA code %i, over the places of a level between two codes", async (code, at) => {
    const host = await running(chip, allInputs({ Pga: code }), { ideal: false });
    await host.line(1000);
    const variances: number[] = [];
    for (const step of range(40)) {
      await levels(host, ((300 + 7.13 * step) / LSB_PER_VOLT) * (1 - code / 283));
      variances.push(...Object.values((await nextLine(host)).codes).map((row) => deviation(row) ** 2));
    }
    expect(Math.abs(20 * Math.log10(1024 / Math.sqrt(mean(variances))) - figures.snrDb[at])).toBeLessThan(
      0.4,
    );
  });

  it('matches its inputs to half a percent, but not exactly', async () => {
    const host = await running(chip, {}, { ideal: false });
    await levels(host, 0.03, 1.17);
    const line = await nextLine(host);
    const swings = INPUTS.map((input) => whiteOf(line, input) - blackOf(line, input));
    expect(Math.max(...swings) / Math.min(...swings)).toBeLessThan(1.005);
    expect(Math.max(...swings) - Math.min(...swings)).toBeGreaterThan(0.3);
  });

  it('converts R1, G1 and B1 once a clock in 3-channel mode', async () => {
    const host = await running(chip, { channels: 3, clockDoubler: false, clockRange: 1 });
    await host.clock(30e6);
    const { codes, lanes } = await nextLine(host);
    expect(Object.keys(codes)).toEqual(['R1', 'G1', 'B1']);
    expect(Object.values(lanes)[0]).toHaveLength(200);
    expect((await inspect(host)).timing.pixelClockHz).toBe(30e6);
    expect(raised(host)).toEqual([]);
  });

  it.each([false, true])("has the table's latency, with the doubler %s", async (clockDoubler) => {
    const plan = await inspect(await running(chip, { clockDoubler }));
    // 11 ADC-rate clocks; or 5.5 pixel-rate ones on the LM98620, and 5 on the LM98519.
    expect(plan.decoder.link().latencyWords).toBe(clockDoubler && chip === 'lm98519' ? 10 : 11);
  });
});
