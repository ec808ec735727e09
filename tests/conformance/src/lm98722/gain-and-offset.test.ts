import { describe, expect, it } from '@jest/globals';
import { range } from '../observe';
import { change, type Fields, levels, LSB_PER_VOLT, nextLine, running } from './bench';

async function codesAt(volts: number, fields: Fields) {
  const host = await running(fields);
  await levels(host, volts);
  return (await nextLine(host)).codes;
}
const redAt = async (volts: number, fields: Fields = {}) => (await codesAt(volts, fields)).R[100];

describe('gain', () => {
  it('follows equation 1 at every PGA code', async () => {
    const host = await running();
    await levels(host, 0.25);
    for (const code of range(256)) {
      await change(host, { greenPga: code });
      const { G, R } = (await nextLine(host)).codes;
      expect(Math.abs(G[100] - (0.25 * LSB_PER_VOLT * 180) / (277 - code))).toBeLessThanOrEqual(0.51);
      expect(R[100]).toBe(6827);
    }
  });

  it('spans 2.4 V at a first-stage gain of 1, and 1.2 V at 2', async () => {
    expect([await redAt(1.2), await redAt(0.6, { cdsGain: 2 })]).toEqual([32768, 32768]);
  });

  it.each([
    [0x24, [16384, 8192, 8192]],
    [0x44, [8192, 16384, 8192]],
    [0x85, [8192, 8192, 16384]],
    [0xe0, [8192, 8192, 8192]],
  ])('takes the first-stage gains from Gain Mode = %i', async (gainMode, expected) => {
    const host = await running();
    await host.set({ lock: false });
    await host.write([1, 0], gainMode);
    await host.set({ lock: true });
    const { R, G, B } = (await nextLine(host)).codes;
    expect([R[0], G[0], B[0]]).toEqual(expected);
  });

  it('in dual-gain mode uses the high gain on both sides of the active pixels', async () => {
    const { R } = await codesAt(0.3, { dualGain: true, redHighPga: 187 }); // 180 / 90
    expect([R[63], R[64], R[191], R[192]]).toEqual([16384, 8192, 8192, 16384]);
  });
});

describe('the offset DAC', () => {
  it.each([0, 1, 0x1ff, 0x200, 0x201, 0x3ff])('adds 614 mV / 512 a step at code %i', async (code) => {
    const expected = (1.2 + (0.614 * (code - 512)) / 512) * LSB_PER_VOLT;
    expect(Math.abs((await redAt(1.2, { redEvenDac: code })) - expected)).toBeLessThanOrEqual(0.51);
  });

  it('is worth half as much at the input when the first stage doubles', async () => {
    expect(await redAt(0.307 + 0.15, { redEvenDac: 0, cdsGain: 2 })).toBe(8192);
  });

  it('comes before the PGA', async () => {
    // 0.307 V × 2
    expect(await redAt(0, { redEvenDac: 0x300, redPga: 187 })).toBe(16766);
  });
});

describe('the digital offset', () => {
  it.each([
    [0x00, -2048],
    [0x41, 32],
    [0x7f, 2016],
  ])('at code %i adds %i LSB, whatever the gain', async (code, lsb) => {
    expect(await redAt(0.3, { redEvenDigitalOffset: code, redPga: 187 })).toBe(16384 + lsb);
  });

  it('is left out when the DDAC is disabled', async () => {
    expect(await redAt(0.3, { redEvenDigitalOffset: 0, ddacDisable: true })).toBe(8192);
  });
});

describe('even and odd pixels', () => {
  const odd: Fields = { redOddDac: 0x300, redOddDigitalOffset: 0x41 };

  it('share the even registers unless even/odd mode is on', async () => {
    expect([...(await codesAt(0.3, odd)).R.subarray(0, 2)]).toEqual([8192, 8192]);
    // 0.307 V is 8383 LSB.
    const { R } = await codesAt(0.3, { ...odd, evenOdd: true });
    expect([...R.subarray(0, 3)]).toEqual([8192, 8192 + 8383 + 32, 8192]);
  });

  it('each get half of the bimodal correction, except in even/odd mode (7.4.12.9)', async () => {
    expect([...(await codesAt(0.3, { redBimodal: 74 })).R.subarray(0, 2)]).toEqual([8197, 8187]);
    expect([...(await codesAt(0.3, { redBimodal: 74, evenOdd: true })).R.subarray(0, 2)]).toEqual([
      8192, 8192,
    ]);
  });
});

describe('clipping', () => {
  it.each<[number, Fields, number]>([
    [2.5, {}, 65535],
    [-0.1, {}, 0],
    [2.5, { redEvenDigitalOffset: 0x7f }, 65535],
    [-0.1, { redEvenDigitalOffset: 0 }, 0],
    // The ADC has clipped before the digital offset is added.
    [2.5, { redEvenDigitalOffset: 0 }, 65535 - 2048],
    [-0.1, { redEvenDigitalOffset: 0x7f }, 2016],
  ])('%f V with %j gives %i', async (volts, fields, code) => {
    expect(await redAt(volts, fields)).toBe(code);
  });
});
