import { describe, expect, it } from '@jest/globals';
import { raised } from '../observe';
import { type Fields, nextLine, running, wordsOf } from './bench';

// Gains of 1, 2 and 3 tell the inputs apart: 0.3 V is 8192 LSB.
const MARKED: Fields = { greenPga: 187, bluePga: 217 };
const CODES: Record<string, number> = { R: 8192, G: 16384, B: 24576 };

describe('modes (table 6)', () => {
  it.each([
    [0xc2, 'RGB'],
    [0xca, 'BGR'],
    [0x82, 'RG'],
    [0x8a, 'GR'],
    [0x92, 'GB'],
    [0x9a, 'BG'],
    [0xa2, 'RB'],
    [0xaa, 'BR'],
    [0x42, 'R'],
    [0x52, 'G'],
    [0x62, 'B'],
  ])('0:0x02 = %i sends %s', async (value, order) => {
    const host = await running(MARKED);
    await host.set({ lock: false });
    await host.write([0, 2], value);
    await host.set({ lock: true });
    const line = await nextLine(host);
    const words = wordsOf(line);
    expect(words).toHaveLength(210 * order.length);
    expect(words.slice(10 * order.length, 12 * order.length).map((word) => word & 0xffff)).toEqual(
      [...order, ...order].map((input) => CODES[input]),
    );
    expect(Object.entries(line.codes).map(([input, codes]) => [input, codes[0]])).toEqual(
      [...'RGB'].filter((input) => order.includes(input)).map((input) => [input, CODES[input]]),
    );
  });
});

describe('CIS coefficients (7.4.15.4)', () => {
  const two: Fields = { shIntervals: 2, state15Length: 10 };
  const three: Fields = { shIntervals: 3, state10Length: 10, state20Length: 10 };

  it.each<[Fields, string]>([
    [{ sensorMode: 'cis-a', ...three }, 'GGGG'],
    [{ sensorMode: 'cis-b', ...three }, 'RGBR'],
    [{ sensorMode: 'cis-b', ...two, cisColours: 'RG' }, 'RGRG'],
    [{ sensorMode: 'cis-b', ...two, cisColours: 'GB' }, 'GBGB'],
    [{ sensorMode: 'cis-b', ...two, cisColours: 'RB' }, 'RBRB'],
  ])('with %j the green input has the gains %s in turn', async (fields, colours) => {
    const lines = await (await running({ ...MARKED, ...fields })).capture(4);
    expect(lines.map(({ codes }) => codes.G[0])).toEqual([...colours].map((colour) => CODES[colour]));
  });
});

describe('power-downs', () => {
  it('the master bit stops the lines, and keeps the registers and the port', async () => {
    const host = await running(MARKED);
    await host.write([0, 1], 0x41);
    expect(await host.capture(1)).toEqual([]);
    expect(raised(host)).toEqual(['powered-down']);
    await host.write([0, 1], 0x40);
    expect((await nextLine(host)).codes.G[0]).toBe(CODES.G);
  });

  it.each([0x42, 0x44])('0:0x01 = %i leaves lines with no signal', async (value) => {
    const host = await running();
    await host.write([0, 1], value);
    expect((await nextLine(host)).codes.R[100]).toBe(0);
    expect(raised(host)).toEqual(['powered-down']);
  });
});
