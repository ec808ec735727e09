import { type BoardOptions, openLocalBoard } from '@scantwin/board';
import type { BoardDescription, ChipValues } from '@scantwin/chips';
import { Host } from '@scantwin/host';

export type Values = ChipValues<'lm98501'>;
export type Fields = Partial<Values>;
export type Lm98501 = Host<Values>;

/** Software Control 0 as reset leaves it, less the black loop's bit. */
export const LOOP_OFF = 0x46;

/** An ideal part, unless the options say otherwise, as power-up leaves it. */
export const poweredUp = (options: BoardOptions = {}): Lm98501 =>
  new Host<Values>(openLocalBoard({ ideal: true, ...options, chip: 'lm98501' }));

export const levels = (host: Lm98501, blackVolts: number, whiteVolts = blackVolts): Promise<void> =>
  host.input({ kind: 'levels', blackVolts, whiteVolts });

/** Lines of 200 pixels from a steady source, with the black loop off, after these writes by address. */
export async function running(
  volts: number,
  writes: Readonly<Record<number, number>> = {},
  options?: BoardOptions,
): Promise<Lm98501> {
  const host = poweredUp(options);
  await host.write(0xc, LOOP_OFF);
  for (const [address, value] of Object.entries(writes)) await host.write(Number(address), value);
  await host.line(200);
  await levels(host, volts);
  return host;
}

export const nextCodes = async (host: Lm98501): Promise<number[]> => [
  ...(await host.capture(1))[0].codes.VIN,
];

/**
 * The Bayer CCD cut to 96 pixels, with perfect filters and no dark signal. A line is 60 + 210 pixels at 27 MHz, so
 * 10 µs of 25,000 lx give 0.25 V on red, 0.5 V on green and 0.125 V on blue.
 */
export const shortCcd = ({ sensor, ...rest }: BoardDescription = {}): BoardDescription => ({
  ...rest,
  sensor: {
    activePixels: 96,
    darkVoltsPerSecond: 0,
    rows: [{ colour: 'grey', lineOffset: 0, responsivity: [1, 2, 0.5] }],
    mosaic: { filters: { R: [1, 0, 0], G: [0, 1, 0], B: [0, 0, 1] }, lines: ['GR', 'BG'], prnuRms: 0 },
    ...(typeof sensor === 'object' && sensor),
  },
  optics: { illuminanceLux: 25_000, lampColour: [1, 1, 1], fallOff: 0 },
});

/** The short CCD looking at white with the black loop off, once the coupling capacitor has charged. */
export async function scanning(fields: Fields = {}, options: BoardOptions = {}): Promise<Lm98501> {
  const host = poweredUp({ ...options, board: shortCcd(options.board) });
  await host.write(0xc, LOOP_OFF);
  await host.set(fields);
  await host.timing({ intervalPixels: 60, bolFrom: 64, bolTo: 160 });
  await host.line(270);
  await host.skip(20);
  return host;
}

/** Green on pair 0, red on 1 and blue on 2. */
export const BAYER: Fields = { line0Pixel1: 1, line1Pixel0: 2, line0Length: 2, line1Length: 2 };
