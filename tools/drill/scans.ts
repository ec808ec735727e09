import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { SCAN_FILES, scanToFolder } from '@scantwin/driver';
import type { JobSettings } from '@scantwin/jobs';
import { connectBoard, type ConnectOptions } from '@scantwin/rpc';
import path from 'node:path';
import sharp from 'sharp';

export interface SmallScan {
  readonly image: { readonly name: string; readonly bytes: Uint8Array };
  readonly settings: Pick<JobSettings, 'name' | 'seed' | 'board'>;
}

/** Each has its own page and seed, so results that change places are noticed. */
export async function smallScan(index: number): Promise<SmallScan> {
  const [width, height, name] = [96, 24 + (index % 40), `page-${index}`];
  const pixels = Uint8Array.from({ length: 3 * width * height }, (_, at) => at * (index + 3) + (at >> 7));
  const bytes = await sharp(pixels, { raw: { width, height, channels: 3 } })
    .png()
    .toBuffer();
  return {
    image: { name, bytes },
    settings: { name, seed: index + 1, board: { version: 1, sensor: { activePixels: 512 } } },
  };
}

/** One SHA-256 over all of a scan's files. */
export async function digestOf(
  open: (name: string) => AsyncIterable<Uint8Array> | Promise<AsyncIterable<Uint8Array>>,
): Promise<string> {
  const hash = createHash('sha256');
  for (const name of SCAN_FILES) for await (const chunk of await open(name)) hash.update(chunk);
  return hash.digest('hex');
}

/** The same scan with no queue, no worker and no faults. */
export async function undisturbedDigest(
  { image, settings }: SmallScan,
  services: ConnectOptions,
  folder: string,
): Promise<string> {
  const board = await connectBoard(services, settings);
  await scanToFolder(board, { image }, folder).finally(() => board.close());
  return digestOf((name) => createReadStream(path.join(folder, name)));
}
