import { type BoardOptions, openLocalBoard } from '@scantwin/board';
import { type BoardDescription, presetNamed } from '@scantwin/chips';
import { scanPage, SerialFirmwarePort } from '@scantwin/driver';
import { Host } from '@scantwin/host';
import sharp from 'sharp';

/** The preset `dual` with a short sensor, and more light for its short line. */
export const shortDual = (board: BoardDescription = {}): BoardOptions => ({
  preset: 'dual',
  board: { sensor: { activePixels: 192 }, optics: { illuminanceLux: 60_000 }, ...board },
});

export const poweredUp = (board?: BoardDescription): Host => new Host(openLocalBoard(shortDual(board)));

/** The reference firmware's settings, with no calibration. */
export async function start(host: Host): Promise<Host> {
  await presetNamed(host.chip, 'dual').bringUp(new SerialFirmwarePort(host));
  return host;
}

export async function setOn(host: Host, chip: number, fields: Record<string, unknown>): Promise<void> {
  await host.selectChip(chip);
  await host.set(fields);
}

/** Stops both chips, changes them, and starts them again in the right order. */
export async function change(host: Host, slave: Record<string, unknown>, master = {}): Promise<void> {
  for (const chip of [0, 1]) await setOn(host, chip, { lock: false });
  await setOn(host, 1, slave);
  await setOn(host, 0, master);
  for (const chip of [1, 0]) await setOn(host, chip, { lock: true });
}

export const mistakes = ({ diagnostics }: Pick<Host, 'diagnostics'>): string[] =>
  diagnostics
    .filter(({ severity }) => severity !== 'info')
    .map(({ severity, code }) => `${severity} ${code}`);

export const [WIDTH, HEIGHT] = [96, 40];
const level = (x: number, y: number, colour: number): number =>
  Math.round(128 + 110 * Math.sin(x / (3 + colour)) * Math.cos(y / (4 - colour / 2)));

export interface Scanned {
  readonly report: Awaited<ReturnType<typeof scanPage>>;
  /** Of the even or odd columns, against the page moved right and down by so many pixels. */
  psnr(parity: number, right?: number, down?: number): number;
}

export async function scan(
  options: BoardOptions,
  setUp?: (host: Host) => Promise<void>,
  set?: Record<string, number>,
): Promise<Scanned> {
  const pixels = Uint8Array.from({ length: 3 * WIDTH * HEIGHT }, (_, n) =>
    level(Math.floor(n / 3) % WIDTH, Math.floor(n / 3 / WIDTH), n % 3),
  );
  const bytes = await sharp(pixels, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } })
    .png()
    .toBuffer();
  const rows: Uint8Array[] = [];
  const sink = {
    begin: () => undefined,
    rawRow: () => undefined,
    scanRow: (row: Uint8Array) => void rows.push(row.slice()),
  };
  const board = openLocalBoard(options);
  const report = await scanPage(board, { image: { name: 'page', bytes }, setUp, set }, sink).finally(() =>
    board.close(),
  );
  function psnr(parity: number, right = 0, down = 0): number {
    const errors = [];
    for (let y = 8; y < HEIGHT - 8; y++)
      for (let x = 8 + parity; x < WIDTH - 8; x += 2)
        for (const colour of [0, 1, 2])
          errors.push(rows[y][3 * x + colour] - level(x - right, y - down, colour));
    return 10 * Math.log10((255 ** 2 * errors.length) / errors.reduce((sum, error) => sum + error ** 2, 0));
  }
  return { report, psnr };
}
