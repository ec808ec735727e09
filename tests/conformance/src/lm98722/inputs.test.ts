import { describe, expect, it } from '@jest/globals';
import type { BoardDescription } from '@scantwin/chips';
import { deviation, raised } from '../observe';
import {
  allColours,
  blackOf,
  CCD_TIMING,
  change,
  type Fields,
  LSB_PER_VOLT,
  nextLine,
  poweredUp,
  scanning,
  shortCcd,
  whiteOf,
} from './bench';

// The offset DAC adds 0.307 V, to keep levels below black in view.
const LIFTED = allColours({ EvenDac: 0x300 });
const toVolts = (code: number) => code / LSB_PER_VOLT - 0.307;
const HOLD: Fields = { sampling: 'hold', vclpBuffer: true };

async function measure(fields: Fields, board?: BoardDescription) {
  const host = await scanning({ ...LIFTED, ...fields }, { board });
  const line = await nextLine(host);
  const volts = Array.from(line.codes.R, toVolts);
  return { volts, black: toVolts(blackOf(line)), white: toVolts(whiteOf(line)), codes: raised(host) };
}

describe('coupling and clamps (7.4.4 to 7.4.9)', () => {
  it.each<[string, Fields]>([
    ['the line clamp', {}],
    ['the bit clamp', { autoClamp: false, bitClamp: true }],
  ])('%s biases an AC-coupled input for CDS', async (_, fields) => {
    const { black, white, codes } = await measure(fields);
    expect(black).toBeCloseTo(0, 2);
    expect(white).toBeCloseTo(1, 2);
    expect(codes).toEqual([]);
  });

  it('so do the bias resistors', async () => {
    const { white, codes } = await measure({ autoClamp: false, biasLadder: true });
    expect(white).toBeCloseTo(1, 2);
    expect(codes).toEqual([]);
  });

  it('with none of them the input sits at a rail and loses signal', async () => {
    const { white, codes } = await measure({ autoClamp: false });
    expect(white).toBeLessThan(0.8);
    expect(codes).toContain('input-bias');
  });

  it('a low VCLP leaves a falling signal only that much room', async () => {
    const { white, codes } = await measure({ vclp: 0.15 });
    expect(white).toBeCloseTo(0.15 * 3.3, 2);
    expect(codes).toEqual(['input-bias']);
  });

  it('the wrong polarity turns the signal over', async () => {
    const { white, codes } = await measure({ polarity: 'rising' }, { optics: { illuminanceLux: 4658.4 } });
    expect(white).toBeCloseTo(-0.1, 2);
    expect(codes).toEqual(['input-polarity']);
  });

  it.each([0.85, 0.9, 0.95, 0.6, 0.55, 0.4, 0.35, 0.15].map((share, code) => [code, share]))(
    'DC-coupled, sample and hold compares with VCLP code %i, %f of the supply (table 7)',
    async (code, share) => {
      const board: BoardDescription = { inputs: { coupling: 'dc' }, sensor: { dcVolts: share * 3.3 - 0.1 } };
      const host = await scanning({ ...HOLD, autoClamp: false }, { board });
      await host.write('vclp', code);
      expect(blackOf(await nextLine(host)) / LSB_PER_VOLT).toBeCloseTo(0.1, 3);
    },
  );

  it("or with the board's own reference, once VCLP is powered down", async () => {
    const board: BoardDescription = {
      inputs: { coupling: 'dc', referenceVolts: 2.2 },
      sensor: { dcVolts: 2 },
    };
    const { black, codes } = await measure({ ...HOLD, autoClamp: false, vclpPowerDown: true }, board);
    expect(black).toBeCloseTo(0.2, 3);
    expect(codes).toEqual([]);
  });

  it('an ungated clamp takes in the reset feed-through', async () => {
    const buffered: Fields = { ...HOLD, sourceFollowers: true };
    expect((await measure(buffered)).black).toBeCloseTo(0, 3);
    // 0.3 V for 3 of 42 points, away from white
    expect((await measure({ ...buffered, clampGating: false })).black).toBeCloseTo((0.3 * 3) / 42, 3);
  });

  it('the clamp charges the capacitor over many lines, with its RC time constant', async () => {
    const host = poweredUp({ board: shortCcd() });
    await host.set({ ...CCD_TIMING, ...LIFTED, ...HOLD, sourceFollowers: true, clampGating: false });
    await host.set({ lock: true });
    await host.skip(10);
    const [first, second] = (await host.capture(2)).map((line) => toVolts(blackOf(line)) - 0.3 * (3 / 42));
    // 8 pixels at 15 MHz, through 16 Ω of switch and 20 Ω of source, into 0.1 µF
    expect(second / first).toBeCloseTo(Math.exp(-8 / 15e6 / (36 * 0.1e-6)), 2);
  });

  it('sample and hold drains a small capacitor along the line, unless the followers are on', async () => {
    const board = { inputs: { capacitorFarads: 10e-9 } };
    const droop = ({ volts }: { volts: number[] }) => volts[0] - volts[199];
    const bare = await measure(HOLD, board);
    // 128 pixels each take 2.5 pF × 1 V from 10 nF: 32 mV in a line.
    expect(droop(bare)).toBeGreaterThan(0.024);
    expect(droop(bare)).toBeLessThan(0.034);
    expect(bare.codes).toContain('input-droop');
    expect(Math.abs(droop(await measure({ ...HOLD, sourceFollowers: true }, board)))).toBeLessThan(0.0002);
    expect(Math.abs(droop(await measure({}, board)))).toBeLessThan(0.0002);
  });
});

describe('sample timing (7.4.13, 7.4.14)', () => {
  // A point is 1.587 ns. The sensor and the board delay the waveform by 3 ns, and it settles with 2 ns.
  const settled = (points: number) => 1 - Math.exp(-(points * 1.587 - 3) / 2);

  it('a CLAMP on the feed-through shifts the level', async () => {
    const { black, codes } = await measure({ redClampStop: 4 });
    expect(black).toBeCloseTo(0.3 * settled(4), 2);
    expect(codes).toEqual(['sample-timing']);
  });

  it('a SAMPLE before the signal has settled loses gain, in that colour alone', async () => {
    const host = await scanning({ redSampleStart: 17, redSampleStop: 24 });
    const line = await nextLine(host);
    expect(whiteOf(line) / LSB_PER_VOLT).toBeCloseTo(settled(24 - 21), 2);
    expect(whiteOf(line, 'B') / LSB_PER_VOLT).toBeCloseTo(1.3 / 1.4, 2);
    expect(raised(host)).toEqual(['sample-timing']);
  });

  it('a slow output smears one pixel into the next', async () => {
    const { volts, codes } = await measure({}, { sensor: { settlingNs: 20 } });
    // What is left of the last white pixel at CLAMP is taken from the dark one after it.
    expect(volts[192]).toBeLessThan(volts[195] - 0.05);
    expect(codes).toEqual(['sample-timing']);
  });

  it("the pixel phase makes up for the board's delay, 7 points a step", async () => {
    const board = { wiring: { outputDelayNs: 1 + 21 * 1.587 } };
    expect((await measure({}, board)).white).toBeLessThan(0.1);
    const { white, codes } = await measure({ pixelPhase: 3 }, board);
    expect(white).toBeCloseTo(1, 2);
    expect(codes).toEqual([]);
  });

  it('an edge beyond the last timing point takes nothing', async () => {
    const { white, codes } = await measure({ redSampleStop: 42 });
    expect(white).toBeCloseTo(0, 3);
    expect(codes).toContain('sample-edges');
  });

  it('sample and hold shows the kTC noise that CDS removes', async () => {
    const board = { sensor: { readNoiseVoltsRms: 0 } };
    const host = await scanning(LIFTED, { board, ideal: false });
    const noise = async () =>
      deviation((await host.capture(100)).flatMap(({ codes }) => [...codes.R.subarray(16, 48)]));
    expect(Math.abs((await noise()) / 13.4 - 1)).toBeLessThan(0.1);
    await change(host, HOLD);
    await host.skip(600);
    // 2 mV of reset noise is 54.6 LSB.
    expect(Math.abs((await noise()) / Math.hypot(13.4, 54.6) - 1)).toBeLessThan(0.1);
  });
});
