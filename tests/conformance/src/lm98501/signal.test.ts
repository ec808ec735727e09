import { describe, expect, it } from '@jest/globals';
import { deviation, inspect, mean, raised, range } from '../observe';
import { levels, nextCodes, poweredUp, running } from './bench';

const codeOf = async (...setup) => (await nextCodes(await running(...setup)))[100];
const withParts = (parts) => ({ board: { parts } });

describe("the LM98501's gain and offset", () => {
  it('needs no write to convert, and has nothing to report', async () => {
    const host = poweredUp();
    await host.line(200);
    await levels(host, 0, 0.5);
    const codes = await nextCodes(host);
    expect([codes.length, codes[0], codes[199], raised(host)]).toEqual([200, 0, 512, []]);
  });

  it.each([
    [0, 0.25, 256],
    [1, 0.9, 935], // 921.6 × 1.0145
    [48, 0.25, 511], // 6 dB
    [160, 0.05, 512], // 20 dB
    [255, 0.02, 804], // 31.875 dB is 39.24
    [0, 1.2, 1023],
    [0, -0.1, 0],
  ])('at code %i turns %f V into %i', async (code, volts, expected) => {
    expect(await codeOf(volts, { 0: code })).toBe(expected);
  });

  it.each([
    [50, 20],
    [127, 51],
    [0x80, 0],
    [0x80 | 50, -20],
    [0xff, -51],
  ])('moves the output for offset code %i by %i, at any gain', async (code, lsb) => {
    expect(await codeOf(0.5, { 4: code })).toBe(512 + lsb);
    expect(await codeOf(0.05, { 0: 160, 4: code })).toBe(512 + lsb);
  });

  it('says that the format of a negative offset is assumed', async () => {
    // −10 in two's complement.
    const host = await running(0.5, { 4: 0xf6 });
    await host.capture(1);
    expect(host.diagnostics).toMatchObject([
      { code: 'assumed', severity: 'info', message: expect.stringContaining('-118 steps') },
    ]);
  });

  it('steps by one LSB with 750 Ω on VREFN', async () => {
    expect(await codeOf(0.5, { 4: 127 }, withParts({ dacRangeOhms: 750 }))).toBe(512 + 127);
  });

  it("follows the ADC's reference", async () => {
    expect(await codeOf(0.4, {}, withParts({ adcReferenceVolts: 1.2 }))).toBe(512);
  });

  it('refuses parts that the board cannot have', () => {
    expect(() => poweredUp(withParts({ dacRangeOhms: 10 }))).toThrow('from 750');
    expect(() => poweredUp(withParts({ sampleOverride: 0.5 }))).toThrow('whole');
    expect(() => poweredUp(withParts({ dacOhms: 750 }))).toThrow('dacRangeOhms');
  });
});

describe("the LM98501's CFA", () => {
  /** The offsets make each pixel's code 256 + 10 × its pair. */
  async function pairsOf(line0, line1, definition, timing = {}) {
    const host = await running(0.25, { 5: 25, 6: 50, 7: 75, 8: line0, 9: line1, 10: definition });
    await host.timing(timing);
    const lines = await host.capture(3);
    return {
      host,
      lines: lines.map(({ codes }) => Array.from(codes.VIN, (code) => (code - 256) / 10).join('')),
    };
  }

  it.each([
    ['Bayer', 0b0100, 0b0010, 0b0101, '0101', '2020'],
    ['CMYG', 0b11100100, 0b01101100, 0b1111, '0123', '0321'],
    ['example A', 0b0110, 0b11000011, 0b1101, '2121', '3003'],
    ['the default', 0, 0, 0, '0000', '0000'],
  ])('follows %s', async (_, line0, line1, definition, first, second) => {
    const { host, lines } = await pairsOf(line0, line1, definition);
    expect(lines).toEqual([first, second, first].map((pattern) => pattern.repeat(50)));
    expect(raised(host)).toEqual([]);
  });

  it('starts each pattern as BOL rises, and runs the one before until then', async () => {
    const { lines } = await pairsOf(0b100100, 0b11, 0b0010, { bolFrom: 4, bolTo: 190 });
    expect(lines[0].slice(0, 10)).toBe('3333012012');
    // 196 pixels of a pattern of 3 leave it at its second place.
    expect(lines[1].slice(0, 6)).toBe('120133');
  });

  it('goes back to line 0 at a reset', async () => {
    const { host } = await pairsOf(0, 1, 0);
    await host.pulse('RESET');
    for (const [address, value] of [
      [0xc, 0x46],
      [5, 25],
      [9, 1],
    ])
      await host.write(address, value);
    expect((await nextCodes(host))[0]).toBe(256);
  });

  it.each([{ bolTo: 0 }, { bolTo: 200 }])('stands still if BOL has no edge: %j', async (timing) => {
    const { host, lines } = await pairsOf(0b0100, 0b0010, 0b0101, timing);
    expect([lines[1], raised(host)]).toEqual(['0'.repeat(200), ['cfa-setup']]);
  });
});

describe("the LM98501's AUX input", () => {
  const video = withParts({ auxBlackVolts: 0.05, auxVolts: 0.1 });
  const writes = { 0: 160, 1: 0, 4: 25, 8: 0b0101, 9: 0b0101, 12: 0x44 };

  it('goes through pair 0 whatever the CFA says, clamped, and without VIN', async () => {
    const host = await running(0.7, writes, video);
    const codes = await nextCodes(host);
    expect([codes[10], codes[100], codes[101], raised(host)]).toEqual([10, 522, 522, []]);
  });

  it('keeps its offset without ACLP', async () => {
    const host = await running(0.7, writes, video);
    await host.timing({ clampTo: 0 });
    expect((await nextCodes(host))[10]).toBe(522);
  });
});

describe("the LM98501's output", () => {
  it('is the code on D9 to D0, 7 clocks late', async () => {
    const host = await running(0);
    for (const bit of range(10)) {
      await levels(host, 2 ** bit / 1024);
      const [{ lanes }] = await host.capture(1);
      expect([Object.keys(lanes), lanes.DOUT.length, lanes.DOUT[7]]).toEqual([['DOUT'], 200, 2 ** bit]);
    }
    const { decoder } = await inspect(host);
    expect(decoder.link().latencyWords).toBe(7);
    expect(decoder.describe()).toMatchObject({ latencyAdcClocks: 7, powerMilliwatts: 195 });
  });
});

describe('a real LM98501', () => {
  async function samples(volts, writes, seed, hz = 27e6) {
    const host = await running(volts, writes, { ideal: false, seed, board: { clock: { hz } } });
    await host.line(20_000);
    return nextCodes(host);
  }

  it.each([
    [27e6, 60],
    [20e6, 61],
  ])('at %i Hz has an SNR of %i dB', async (hz, snr) => {
    // DNL makes the rms depend on the code, so several are taken.
    const rms = [];
    for (const n of range(40, 1)) rms.push(deviation(await samples(n / 41, {}, n, hz)));
    expect(Math.abs(20 * Math.log10(1024 / mean(rms)) - snr)).toBeLessThan(0.25);
  });

  it('is noisier at high gain, and with less power', async () => {
    expect(deviation(await samples(0.0125, { 0: 255 }, 1))).toBeGreaterThan(10);
    expect(deviation(await samples(0.5, { 14: 0 }, 1))).toBeGreaterThan(1.3);
  });

  it('keeps its gain within 5 %, and differs from part to part', async () => {
    const gains = [];
    for (const seed of range(6, 1)) gains.push(mean(await samples(0.1, { 0: 128 }, seed)) / (102.4 * 6.31));
    for (const gain of gains) expect(Math.abs(gain - 1)).toBeLessThan(0.05);
    expect(deviation(gains)).toBeGreaterThan(0.005);
  });

  it('has an INL of +3 and −1.5 LSB', async () => {
    const errors = [];
    for (const n of range(15, 1)) errors.push(mean(await samples(n / 16, {}, 1)) - 64 * n);
    expect(Math.abs(Math.max(...errors) - 2.8)).toBeLessThan(0.4);
    expect(Math.abs(Math.min(...errors) + 1.4)).toBeLessThan(0.3);
  });
});
