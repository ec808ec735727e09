import { type BoardOptions, openLocalBoard } from '@scantwin/board';
import type { BoardDescription } from '@scantwin/chips';
import { scanPage } from '@scantwin/driver';
import { observed } from '@scantwin/host';
import sharp from 'sharp';

export const WIDTH = 96;

/** The flatbed with a short sensor. Its lines are 27 times as quick, and so its lamp and its motor are made. */
export const smallFlatbed = ({ sensor, carriage }: BoardDescription = {}): BoardOptions => ({
  preset: 'flatbed',
  board: {
    sensor: { activePixels: WIDTH, ...(sensor as object) },
    optics: { illuminanceLux: 60_000 },
    carriage:
      carriage !== null
        ? { pullInStepsPerSecond: 54_000, maxStepsPerSecond: 1.3e6, maxStepsPerSecond2: 5e9, ...carriage }
        : null,
  },
});

/** A PNG. Without `dpi`, it states none. */
export async function pageOf(
  width: number,
  height: number,
  level: (x: number, y: number, colour: number) => number,
  dpi?: number,
): Promise<{ name: string; bytes: Buffer }> {
  const pixels = Uint8Array.from({ length: 3 * width * height }, (_, n) =>
    Math.round(level(Math.floor(n / 3) % width, Math.floor(n / 3 / width), n % 3)),
  );
  const image = sharp(pixels, { raw: { width, height, channels: 3 } });
  return { name: 'page', bytes: await (dpi ? image.withDensity(dpi) : image).png().toBuffer() };
}

export const linear = (level: number): number =>
  level / 255 <= 0.04045 ? level / 255 / 12.92 : ((level / 255 + 0.055) / 1.055) ** 2.4;

export const srgb = (light: number): number =>
  255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);

/** A scan by the reference driver. */
export async function scanned(
  options: BoardOptions,
  scan: Parameters<typeof scanPage>[1],
): Promise<{ report: Awaited<ReturnType<typeof scanPage>>; rows: Uint8Array[]; moves: number }> {
  let moves = 0;
  const board = observed(openLocalBoard(options), {
    performed: ({ kind }) => void (moves += Number(kind === 'move')),
  });
  const rows: Uint8Array[] = [];
  const sink = {
    begin: () => undefined,
    rawRow: () => undefined,
    scanRow: (row: Uint8Array) => void rows.push(row.slice()),
  };
  return { report: await scanPage(board, scan, sink).finally(() => board.close()), rows, moves };
}

/** In dB, against the levels that the picture should have. */
export function psnrAgainst(
  rows: readonly Uint8Array[],
  level: (x: number, y: number, colour: number) => number,
): number {
  const errors = rows.flatMap((row, y) =>
    Array.from(row, (own, n) => (own - level(Math.floor(n / 3), y, n % 3)) ** 2),
  );
  return 10 * Math.log10((255 ** 2 * errors.length) / errors.reduce((sum, error) => sum + error));
}
