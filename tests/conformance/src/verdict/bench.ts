import { type BoardOptions, describeBoard, openLocalBoard, Plan, type Setup } from '@scantwin/board';
import { presetNamed } from '@scantwin/chips';
import { prepareChain, SerialFirmwarePort } from '@scantwin/driver';
import { Host } from '@scantwin/host';
import { periodPixels } from '@scantwin/timing';
import sharp from 'sharp';

const WIDTH = 240;

/** For each chip: one input, and the field of its gain. */
export const CHIPS = {
  lm98722: { input: 'G', gain: 'greenPga' },
  lm98620: { input: 'G1', gain: 'g1Pga' },
  lm98519: { input: 'G1', gain: 'g1Pga' },
  lm98640: { input: 'CH1', gain: 'ch1Pga' },
  lm98501: { input: 'VIN', gain: 'gain0' },
};
export type ChipName = keyof typeof CHIPS;
export const CHIP_NAMES = Object.keys(CHIPS) as ChipName[];

export async function linePixels(host: Host): Promise<number> {
  const [{ setup }] = await host.perform({ kind: 'inspect' });
  return periodPixels(new Plan(setup as Setup).timing.sequence[0]);
}

export async function lineSeconds(host: Host): Promise<number> {
  const [{ setup }] = await host.perform({ kind: 'inspect' });
  return (await linePixels(host)) / new Plan(setup as Setup).timing.pixelClockHz;
}

export async function broughtUp(options: BoardOptions): Promise<Host> {
  const host = new Host(openLocalBoard(options));
  await presetNamed(host.chip, host.board.info.preset).bringUp(new SerialFirmwarePort(host));
  return host;
}

/** The preset's board with a short sensor, and a lamp that gives `light` times the usual exposure in its short line. */
export async function shortBoard(chip: ChipName, light = 1, preset?: string): Promise<BoardOptions> {
  const sensor = { activePixels: WIDTH };
  const full = await linePixels(await broughtUp({ chip, preset }));
  const short = await linePixels(await broughtUp({ chip, preset, board: { sensor } }));
  const illuminanceLux =
    (describeBoard({ chip, preset }).hardware.optics.illuminanceLux * light * full) / short;
  return { chip, preset, board: { sensor, optics: { illuminanceLux } } };
}

const snapshots = new Map<ChipName, string>();

/** A short board as the reference firmware leaves it, on the white lid. */
export async function calibrated(chip: ChipName): Promise<Host> {
  if (!snapshots.has(chip)) {
    const { host } = await prepareChain(openLocalBoard(await shortBoard(chip)));
    snapshots.set(chip, await host.save());
  }
  const host = new Host(openLocalBoard({ chip }));
  await host.restore(snapshots.get(chip) as string);
  return host;
}

/** Writes fields' codes to a running chip, as its datasheet allows. */
export async function change(host: Host, codes: Record<string, number>): Promise<void> {
  const locks = host.chip.name === 'lm98722';
  if (locks) await host.write('lock', 0);
  for (const [field, code] of Object.entries(codes)) await host.write(field, code);
  if (locks) await host.write('lock', 1);
}

/** Puts in a page as wide as the sensor, with one grey level in each row. */
export async function putPage(host: Host, rows: readonly number[]): Promise<void> {
  const pixels = Uint8Array.from({ length: WIDTH * rows.length }, (_, n) => rows[Math.floor(n / WIDTH)]);
  await host.image(
    await sharp(pixels, { raw: { width: WIDTH, height: rows.length, channels: 1 } })
      .png()
      .toBuffer(),
  );
}

export const rowsOf = (count: number, level: number): number[] => new Array<number>(count).fill(level);
/** White, grey and black, over and over. */
export const STRIPES = Array.from({ length: 600 }, (_, row) => [255, 128, 0][Math.floor(row / 4) % 3]);

/** Each kind of error and warning so far, once, in order. */
export const verdictOf = (host: Host): string[] => [
  ...new Set(
    host.diagnostics.flatMap(({ severity, code }) => (severity === 'info' ? [] : `${severity} ${code}`)),
  ),
];
export const errorsOf = (host: Host): string[] => verdictOf(host).filter((kind) => kind.startsWith('error'));
