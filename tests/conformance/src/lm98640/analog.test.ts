import { describe, expect, it } from '@jest/globals';
import { deviation, everyOther, inspect, mean, raised, range } from '../observe';
import { CDS, levels, LSB_PER_VOLT, meanCode, nextLine, running, writeAll, type Writes } from './bench';

const real = (seed: number, writes?: Writes) => running(writes, { ideal: false, seed });
const dacCode = (address: number, code: number): Writes => [
  [address, code >> 8],
  [address + 1, code & 0xff],
];

describe('gain', () => {
  it.each([0, 0x61, 187, 255])('is 180 / (277 − %d), on each channel alone', async (code) => {
    for (const [address, input, other] of [
      [0x15, 'CH1', 'CH2'],
      [0x1c, 'CH2', 'CH1'],
    ] as const) {
      const host = await running([[address, code]]);
      await levels(host, 0.125);
      expect(await meanCode(host, input)).toBe(Math.round((1024 * 180) / (277 - code)));
      expect(await meanCode(host, other)).toBe(1024);
      expect(raised(host)).toEqual([]);
    }
  });

  it('doubles in the first stage, and clips at 0 and 16383', async () => {
    const host = await running([[0x00, 0x04]]);
    for (const [volts, code] of [
      [0.25, 4096],
      [1.1, 16383],
      [-0.1, 0],
    ]) {
      await levels(host, volts);
      expect(await meanCode(host)).toBe(code);
    }
  });
});

describe('the offset DACs', () => {
  it.each([
    [0x10, 'CH1', 1e-3],
    [0x12, 'CH1', 20e-6],
    [0x18, 'CH2', 1e-3],
    [0x1a, 'CH2', 20e-6],
  ])('at %d move %s by %d V a code, from 0x0FF', async (address, input, stepVolts) => {
    for (const code of [0x000, 0x07f, 0x0ff, 0x17f, 0x1ff]) {
      const host = await running(dacCode(address, code));
      expect(await meanCode(host, input)).toBe(Math.round(8192 + (code - 255) * stepVolts * LSB_PER_VOLT));
    }
  });

  it('are scaled by the PGA, and not by the first stage', async () => {
    const host = await running([[0x00, 0x64], [0x15, 187], ...dacCode(0x10, 255 + 125)]);
    await levels(host, 0);
    expect(await meanCode(host)).toBe(2048);
  });

  it('each need their enable bit', async () => {
    const host = await running([[0x00, 0x20], ...dacCode(0x10, 0x1ff), ...dacCode(0x12, 0x1ff)]);
    expect(await meanCode(host)).toBe(8192 + 42);
    expect(raised(host)).toEqual(['dac-disabled']);
  });

  it.each(range(4, 1))("stay inside the table's limits on part %d", async (seed) => {
    const host = await real(seed);
    const zero = await meanCode(host);
    await writeAll(host, dacCode(0x10, 0x1ff));
    const span = (await meanCode(host)) - zero;
    expect(span).toBeGreaterThan(2058);
    expect(span).toBeLessThan(2176);
  });
});

describe('a real part', () => {
  it.each([
    [0x61, 1.8],
    [0xfe, 8.2],
  ])('has at PGA code %d a noise of %d LSB', async (code, lsb) => {
    for (const seed of range(3, 1)) {
      const host = await real(seed, [[0x15, code]]);
      await host.line(4000);
      // DNL widens some codes and narrows others, so one level alone may be a few percent off.
      const noises: number[] = [];
      for (const step of range(8, 1)) {
        await levels(host, 0.02 * step);
        noises.push(deviation((await nextLine(host)).codes.CH1));
      }
      expect(Math.abs(mean(noises) / lsb - 1)).toBeLessThan(0.03);
    }
  });

  it('has channels that differ, by under 1 %', async () => {
    const host = await real(3);
    const ratio = (await meanCode(host, 'CH1')) / (await meanCode(host, 'CH2'));
    expect(ratio).not.toBe(1);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
  });

  it('leaks −76 dB from one channel into the other', async () => {
    const host = await real(1);
    await host.line(60_000);
    await levels(host, 0.24);
    const own: number[] = [];
    for (const code of [0, 255]) {
      await host.write(0x1c, code);
      own.push(mean((await nextLine(host)).codes.CH1));
    }
    const swingLsb = 0.24 * LSB_PER_VOLT * (180 / 22 - 180 / 277);
    expect(20 * Math.log10((own[1] - own[0]) / swingLsb)).toBeCloseTo(-76, 0);
  });

  it.each([
    ['CDS at gain 1', [...CDS], 0.4e-3],
    ['CDS at gain 8', [...CDS, [0x15, 0xfe]], 2.3e-3],
    ['sample and hold', [], 0],
  ] as [string, Writes, number][])(
    'has the bimodal offset of %s, on the pixels that TXFRM tags',
    async (_, writes, volts) => {
      const host = await real(4, writes);
      await host.line(4001);
      await levels(host, 0.1);
      const lines = await host.capture(2);
      const codes = lines.flatMap((line) => [...line.codes.CH1]);
      const lsb = Math.abs(mean(everyOther(codes, 0)) - mean(everyOther(codes, 1)));
      expect(Math.abs(lsb - volts * LSB_PER_VOLT)).toBeLessThan(0.25 * volts * LSB_PER_VOLT + 0.15);
      const frames = lines.flatMap((line) => [...line.lanes.TXFRM]);
      expect([...new Set(everyOther(frames, 0)), ...new Set(everyOther(frames, 1))]).toEqual([
        volts ? 0xc0 : 0xe0,
        0xe0,
      ]);
    },
  );
});

describe('power', () => {
  it.each([0x01, 0x04, 0x10, 0x15])('bits %d stop channel 1 alone', async (bits) => {
    const host = await running([[0x01, bits]]);
    expect([await meanCode(host, 'CH1'), await meanCode(host, 'CH2')]).toEqual([0, 8192]);
    expect(host.diagnostics).toMatchObject([
      { code: 'powered-down', severity: bits === 0x15 ? 'warning' : 'error' },
    ]);
  });

  it('lets one reference buffer serve both channels, if the board joins their pins', async () => {
    const host = await running([[0x01, 0x20]], { board: { parts: { referencesTied: 1 } } });
    expect([await meanCode(host, 'CH2'), raised(host)]).toEqual([8192, []]);
    await host.write(0x01, 0x30);
    expect([await meanCode(host, 'CH2'), raised(host)]).toEqual([0, ['powered-down']]);
  });

  // The last three rows are 3.3 V × IA + 1.8 V × ID.
  it.each([
    [
      5e6,
      [
        [0x02, 0x00],
        [0x03, 0x00],
        [0x06, 0x81],
      ],
      212,
    ],
    [
      15e6,
      [
        [0x02, 0x01],
        [0x03, 0x00],
        [0x06, 0x83],
      ],
      250,
    ],
    [
      25e6,
      [
        [0x02, 0x01],
        [0x03, 0x00],
      ],
      280,
    ],
    [
      25e6,
      [
        [0x02, 0x09],
        [0x03, 0x00],
      ],
      290,
    ],
    [
      40e6,
      [
        [0x02, 0x01],
        [0x03, 0x08],
      ],
      345,
    ],
    [
      40e6,
      [
        [0x02, 0x09],
        [0x03, 0x08],
      ],
      356,
    ],
    [
      40e6,
      [
        [0x02, 0x09],
        [0x03, 0x08],
        [0x01, 0x2a],
      ],
      238,
    ],
    [
      40e6,
      [
        [0x02, 0x09],
        [0x03, 0x08],
        [0x05, 0x0e],
      ],
      382,
    ],
    [40e6, [[0x01, 0x80]], 12],
  ] as [number, Writes, number][])('at %d Hz with %j is %d mW', async (hz, writes, milliwatts) => {
    const host = await running([[0x05, 0x06], ...writes]);
    await host.clock(hz);
    const { powerMilliwatts } = (await inspect(host)).decoder.describe();
    expect(Math.abs(Number(powerMilliwatts) - milliwatts)).toBeLessThanOrEqual(2);
    expect(raised(host)).toEqual([]);
  });
});
