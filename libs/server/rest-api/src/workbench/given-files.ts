import type { BoardOptions } from '@scantwin/board';
import { parseBoardFile } from '@scantwin/board-file';
import { InputError } from '@scantwin/diagnostics';
import { imageChunks, TEST_CHART_NAME, testChart } from '@scantwin/images';
import { parseSetup, type SetupFile } from '@scantwin/setup';
import type { Request } from 'express';
import { bodyOf } from '../jobs/files';
import type { LoadQuery, NameQuery, OpenRequest } from './requests';

// The files that a bench is given: a board file, a set-up and an image.

/** A file is read in one go, while the server answers nobody else. */
const MAX_SETUP_BYTES = 16 << 20;

export function boardOptionsOf({ boardFile, ...options }: Omit<OpenRequest, 'bringUp'>): BoardOptions {
  if (boardFile === undefined) return options;
  const board = parseBoardFile(boardFile, 'the board file');
  const chip = board.chip ?? options.chip;
  // Another chip does not have the preset.
  const preset = board.preset ?? (chip === (options.chip ?? chip) ? options.preset : undefined);
  return { ...options, chip, preset, board };
}

export async function setupFrom(
  request: Request,
  { name = 'the set-up', define, ...options }: LoadQuery,
): Promise<SetupFile> {
  if (request.is(['multipart', 'json']))
    throw new InputError("send the file's own bytes as the body, and the options in the query");
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of bodyOf(request)) {
    size += chunk.length;
    if (size > MAX_SETUP_BYTES)
      throw new InputError(
        `${name} is larger than the bench's limit of ${MAX_SETUP_BYTES >> 20} MiB: use scantwin check`,
      );
    chunks.push(chunk);
  }
  if (size === 0) throw new InputError(`${name} is empty`);
  return parseSetup(Buffer.concat(chunks), { ...options, name, define: [define ?? []].flat() });
}

/** The request's image, or the test chart if it names none and has no body. */
export async function chartOr(
  request: Request,
  { name }: NameQuery,
): Promise<{ name: string; bytes: AsyncIterable<Uint8Array> }> {
  const hasBody = request.get('transfer-encoding') !== undefined || Number(request.get('content-length')) > 0;
  if (hasBody || name !== undefined) return { name: name ?? 'image', bytes: bodyOf(request) };
  return { name: TEST_CHART_NAME, bytes: imageChunks(await testChart()) };
}
