import { type BoardOptions, openLocalBoard } from '@scantwin/board';
import type { BoardDescription, ChipValues } from '@scantwin/chips';
import { type CapturedLine, Host } from '@scantwin/host';
import { mean } from '../observe';

export const CHIPS = ['lm98620', 'lm98519'] as const;
export type Name = (typeof CHIPS)[number];
export type Values = ChipValues<'lm98620'> & ChipValues<'lm98519'>;
export type Fields = Partial<Values>;
export type SixChannel = Host<Values>;

export const INPUTS = ['R1', 'R2', 'G1', 'G2', 'B1', 'B2'];
/** 10 bits over 1.2 V. */
export const LSB_PER_VOLT = 1024 / 1.2;

/** An ideal part, unless the options say otherwise, as power-up leaves it. */
export const poweredUp = (chip: Name, options: BoardOptions = {}): SixChannel =>
  new Host<Values>(openLocalBoard({ ideal: true, ...options, chip }));

export const levels = (host: SixChannel, blackVolts: number, whiteVolts = blackVolts): Promise<void> =>
  host.input({ kind: 'levels', blackVolts, whiteVolts });

/** What each datasheet asks of a host, and the black loop off. */
export async function configure(host: SixChannel, fields: Fields = {}): Promise<void> {
  await host.set({ serialUsesClock: true, inputProtection: false, blackLoop: false });
  if (host.chip.name === 'lm98620') await host.set({ dllPosition: 23, dllWidth: 10 });
  await host.set(fields);
}

/** Lines of 200 pixels from a perfect source, at 0.075 V for 64 pixels and then 0.6 V: codes 64 and 512. */
export async function running(chip: Name, fields: Fields = {}, options?: BoardOptions): Promise<SixChannel> {
  const host = poweredUp(chip, options);
  await configure(host, fields);
  await levels(host, 0.075, 0.6);
  await host.line(200);
  return host;
}

export const nextLine = async (host: SixChannel): Promise<CapturedLine> => (await host.capture(1))[0];
export const blackOf = ({ codes }: CapturedLine, input = 'R1'): number => mean(codes[input].subarray(32, 64));
export const whiteOf = ({ codes }: CapturedLine, input = 'R1'): number =>
  mean(codes[input].subarray(70, 120));

/** The same settings for all six inputs: `{ Pga: 9 }` sets `r1Pga` to `b2Pga`. */
export const allInputs = (settings: Readonly<Record<string, number>>): Fields =>
  Object.fromEntries(
    INPUTS.flatMap((input) =>
      Object.entries(settings).map(([name, value]) => [input.toLowerCase() + name, value]),
    ),
  );

/**
 * The standard CCD cut to 128 pixels an output, under an even lamp, with pixels at 25 MHz. A line is 300 pixels, so
 * red gives 1.4 V/(lx·s) × 35,714 lx × 12 µs = 0.6 V: code 512. Dark signal is left out.
 */
export const shortCcd = (chip: Name, { sensor, ...rest }: BoardDescription = {}): BoardDescription => ({
  clock: { hz: chip === 'lm98620' ? 25e6 : 50e6 },
  optics: { illuminanceLux: 35_714, lampColour: [1, 1, 1], fallOff: 0 },
  ...rest,
  sensor: { activePixels: 256, darkVoltsPerSecond: 0, ...(typeof sensor === 'object' && sensor) },
});

export async function clockCcd(host: SixChannel): Promise<void> {
  await host.timing({ intervalPixels: 60, shiftEdge: 0.46, shpStart: 0.22, shpStop: 0.5, shdStart: 0.75 });
  await host.timing({ shdStop: 0.98 });
  await host.line(300);
}

/** The short CCD looking at white, with its coupling capacitors charged by PIB. */
export async function scanning(
  chip: Name,
  fields: Fields = {},
  board?: BoardDescription,
): Promise<SixChannel> {
  const host = poweredUp(chip, { board: shortCcd(chip, board) });
  await configure(host, { clampGating: true, ...fields, passiveBias: true });
  await host.wait(0.001);
  await host.set({ passiveBias: false });
  await clockCcd(host);
  // The first line holds the light of the wait.
  await host.skip(1);
  return host;
}
