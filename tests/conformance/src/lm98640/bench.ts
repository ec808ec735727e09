import { type BoardOptions, openLocalBoard } from '@scantwin/board';
import type { BoardDescription, ChipValues } from '@scantwin/chips';
import { type CapturedLine, Host } from '@scantwin/host';
import { mean, range } from '../observe';

export type Values = ChipValues<'lm98640'>;
export type Lm98640 = Host<Values>;
export type Writes = readonly (readonly [address: number, value: number])[];

/** 14 bits over 2 V. */
export const LSB_PER_VOLT = 8192;

const NOT_ZERO = new Map<number, number>([
  [0x00, 0x04],
  [0x02, 0x24],
  [0x03, 0x5b],
  [0x04, 0x74],
  [0x05, 0x0e],
  [0x06, 0x81],
  [0x11, 0xff],
  [0x13, 0xff],
  [0x15, 0x61],
  [0x19, 0xff],
  [0x1b, 0xff],
  [0x1c, 0x61],
  [0x20, 0x08],
  [0x21, 0x1c],
  [0x22, 0x28],
  [0x23, 0x3c],
  [0x24, 0x34],
  [0x25, 0x02],
  [0x28, 0x0f],
  [0x3e, 0x01],
]);

/** Datasheet table 5. */
export const BASELINE: Writes = range(64).map((address) => [address, NOT_ZERO.get(address) ?? 0]);

/** Both at a first-stage gain of 1, with the DACs on and the reference buffers at full power. */
export const HOLD: Writes = [
  [0x00, 0x60],
  [0x06, 0x87],
];
export const CDS: Writes = [
  [0x00, 0x61],
  [0x06, 0x07],
];

/** An ideal part, unless the options say otherwise, as power-up leaves it. */
export const poweredUp = (options: BoardOptions = {}): Lm98640 =>
  new Host<Values>(openLocalBoard({ ideal: true, ...options, chip: 'lm98640' }));

export async function writeAll(host: Lm98640, writes: Writes): Promise<void> {
  await host.perform(...writes.map(([address, value]) => ({ kind: 'write', address, value }) as const));
}

export const levels = (host: Lm98640, blackVolts: number, whiteVolts = blackVolts): Promise<void> =>
  host.input({ kind: 'levels', blackVolts, whiteVolts });

/** Sample and hold, on lines of 200 pixels: 0.25 V for 64 of them and then 1 V, which are codes 2048 and 8192. */
export async function start(host: Lm98640, writes: Writes = []): Promise<Lm98640> {
  await writeAll(host, [...BASELINE, ...HOLD, ...writes]);
  await host.line(200);
  await levels(host, 0.25, 1);
  return host;
}

export const running = (writes?: Writes, options?: BoardOptions): Promise<Lm98640> =>
  start(poweredUp(options), writes);

export const nextLine = async (host: Lm98640): Promise<CapturedLine> => (await host.capture(1))[0];

export const meanCode = async (host: Lm98640, input = 'CH1'): Promise<number> =>
  mean((await nextLine(host)).codes[input].subarray(80, 120));

/** The standard CCD cut to 128 pixels, under an even lamp: 6 V/(lx·s) × 22,222 lx × 300 pixels / 40 MHz = 1 V. */
export const shortCcd = ({ sensor, ...rest }: BoardDescription = {}): BoardDescription => ({
  ...rest,
  sensor: { activePixels: 128, darkVoltsPerSecond: 0, ...(typeof sensor === 'object' && sensor) },
  optics: { illuminanceLux: 22_222.2, lampColour: [1, 1, 1], fallOff: 0 },
});

/** CDS on that CCD, after time for the input clamp to charge the coupling capacitors. */
export async function startCcd(host: Lm98640, writes: Writes = []): Promise<Lm98640> {
  await writeAll(host, [...BASELINE, ...CDS, ...writes]);
  await host.timing({
    intervalPixels: 100,
    clampTo: host.board.info.hardware.inputs.coupling === 'ac' ? 60 : 0,
  });
  await host.line(300);
  await host.skip(200);
  return host;
}

export const scanning = (writes?: Writes, board?: BoardDescription): Promise<Lm98640> =>
  startCcd(poweredUp({ board: shortCcd(board) }), writes);
