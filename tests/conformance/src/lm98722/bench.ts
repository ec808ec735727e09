import { type BoardOptions, openLocalBoard } from '@scantwin/board';
import type { BoardDescription, ChipValues } from '@scantwin/chips';
import { type CapturedLine, Host } from '@scantwin/host';
import { mean } from '../observe';

export type Values = ChipValues<'lm98722'>;
export type Fields = Partial<Values>;
export type Lm98722 = Host<Values>;

/** 16 bits over 2.4 V. */
export const LSB_PER_VOLT = 65536 / 2.4;

/** An ideal part, unless the options say otherwise, as power-up leaves it. */
export const poweredUp = (options: BoardOptions = {}): Lm98722 =>
  new Host<Values>(openLocalBoard({ ideal: true, ...options, chip: 'lm98722' }));

/** An SH interval of 10 pixels, then 200: the clamp on 4 to 11, black on 16 to 47, active on 64 to 191. */
export const SHORT_LINE: Fields = {
  master: true,
  outputEnable: true,
  state0Length: 10,
  lineLength: 200,
  blackPixels: 32,
  activeStart: 64,
  activeEnd: 191,
};

export const levels = (host: Lm98722, blackVolts: number, whiteVolts = blackVolts): Promise<void> =>
  host.input({ kind: 'levels', blackVolts, whiteVolts });

/** Short lines from a perfect source, at 0.3 V for 64 pixels and then 1.2 V: codes 0x2000 and 0x8000. */
export async function running(fields: Fields = {}, options?: BoardOptions): Promise<Lm98722> {
  const host = poweredUp(options);
  await levels(host, 0.3, 1.2);
  await host.set({ ...SHORT_LINE, ...fields });
  await host.set({ lock: true });
  return host;
}

/** Stops the chip, changes it and starts a new scan. */
export async function change(host: Lm98722, fields: Fields): Promise<void> {
  await host.set({ lock: false });
  await host.set(fields);
  await host.set({ lock: true });
}

export const nextLine = async (host: Lm98722): Promise<CapturedLine> => (await host.capture(1))[0];

/** One input's mean code over the black pixels of the short line, and over its active ones. */
export const blackOf = ({ codes }: CapturedLine, input = 'R'): number => mean(codes[input].subarray(16, 48));
export const whiteOf = ({ codes }: CapturedLine, input = 'R'): number => mean(codes[input].subarray(64, 192));

/** The 21-bit words of a line, with 0 for a lane that is off. */
export const wordsOf = ({ lanes }: CapturedLine): number[] =>
  Array.from(lanes.TXOUT1, (bits, n) => (lanes.TXOUT0?.[n] ?? 0) | (bits << 7) | (lanes.TXOUT2[n] << 14));

/** The same settings for all three colours: `{ Pga: 0 }` sets `redPga`, `greenPga` and `bluePga`. */
export const allColours = (settings: Readonly<Record<string, number>>): Fields =>
  Object.fromEntries(
    ['red', 'green', 'blue'].flatMap((colour) =>
      Object.entries(settings).map(([name, value]) => [colour + name, value]),
    ),
  );

/** A 42-bit pattern that is high from timing point `from` up to `to`. Point 0 is the highest bit. */
export const highBetween = (from: number, to: number): number => 2 ** (42 - from) - 2 ** (42 - to);

/**
 * The standard CCD cut to 128 pixels, under an even white lamp. A line is 30 + 200 pixels at 15 MHz, so red gives
 * 1.4 V/(lx·s) × 46,584 lx × 15.33 µs = 1 V. Dark signal is left out, and so is the guard time,
 * so that one SH state will do.
 */
export const shortCcd = ({ sensor, optics, ...rest }: BoardDescription = {}): BoardDescription => ({
  ...rest,
  sensor: {
    activePixels: 128,
    darkVoltsPerSecond: 0,
    transferGuardNs: 0,
    ...(typeof sensor === 'object' && sensor),
  },
  optics: { illuminanceLux: 46_584, lampColour: [1, 1, 1], fallOff: 0, ...optics },
});

/** Clocks for it. RS pulses at the start of a pixel, and the signal comes when PHIA1 falls, at point 21. */
export const CCD_TIMING: Fields = {
  ...SHORT_LINE,
  state0Length: 30,
  state0Sh1: true,
  state0PhiA1: true,
  state0PhiA2: true,
  phiAPattern: highBetween(0, 21),
  rsPattern: highBetween(0, 3),
  cpPattern: highBetween(3, 6),
  phiA1Active: true,
  phiA2Active: true,
  phiA2Inverted: true,
  rsActive: true,
  cpActive: true,
  sh1Active: true,
  sourceFollowers: false,
};

/** The short CCD looking at white, after time for the input clamp to charge the coupling capacitors. */
export async function scanning(fields: Fields = {}, options: BoardOptions = {}): Promise<Lm98722> {
  const host = poweredUp({ ...options, board: shortCcd(options.board) });
  await host.set({ ...CCD_TIMING, ...fields });
  await host.set({ lock: true });
  await host.skip(600);
  return host;
}

/** Datasheet 7.3.10.3: the sweep, set up as the procedure asks. The enable bit loads the rest, so it goes last. */
export async function spreading(fields: Fields = {}, options?: BoardOptions): Promise<Lm98722> {
  const host = await running(
    {
      pll2LockOverride: true,
      pll2ChargePump: 0,
      pll2Bandwidth: 7,
      spreadWidth: 0.025,
      spreadSync: true,
      pllMode: 'spread-all',
      ...fields,
    },
    options,
  );
  await change(host, { spreadEnable: true });
  return host;
}
