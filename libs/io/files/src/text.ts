import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '@scantwin/diagnostics';
import { fileError } from './file-error';

function utf16Of(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no byte-order mark, a text that starts in ASCII shows itself by its zero bytes.
  if (bytes[0] !== 0 && bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0) return 'utf-16be';
  return undefined;
}

/**
 * UTF-8 or UTF-16, with or without a byte-order mark, with every kind of line end made `\n`. All that our formats give
 * meaning to is ASCII, so a legacy code page can only touch comments, and its bytes are replaced.
 */
class Decoder {
  private decoder: InstanceType<typeof TextDecoder> | undefined;
  private endedInReturn = false;

  constructor(private readonly name: string) {}

  decode(bytes: Uint8Array): string {
    this.decoder ??= new TextDecoder(utf16Of(bytes) ?? 'utf-8');
    const decoded = this.decoder.decode(bytes, { stream: true });
    if (decoded.includes('\0')) throw new InputError(`${this.name} is not a text file`);
    const text = this.endedInReturn ? decoded.replace(/^\n/, '') : decoded;
    this.endedInReturn = decoded.endsWith('\r');
    // Word processors leave no-break spaces, and DOS tools end a file with Ctrl-Z.
    return text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ').replaceAll('\x1a', '');
  }
}

export const decodeText = (bytes: Uint8Array, name: string): string => new Decoder(name).decode(bytes);

const nameOf = (path: string): string => (path === '-' ? 'standard input' : path);

/** `-` is standard input. */
async function* byteChunks(path: string, maxBytes: number): AsyncGenerator<Buffer> {
  const name = nameOf(path);
  const checkSize = (bytes: number): void => {
    if (bytes > maxBytes)
      throw new InputError(`${name} is larger than the limit of ${maxBytes / 2 ** 20} MiB`);
  };
  let size = 0;
  try {
    // A pipe has no size, so the bytes are counted too.
    if (path !== '-') checkSize((await stat(path)).size);
    for await (const chunk of (path === '-'
      ? process.stdin
      : createReadStream(path)) as AsyncIterable<Buffer>) {
      size += chunk.length;
      checkSize(size);
      yield chunk;
    }
  } catch (error) {
    throw fileError('read', name, error);
  }
}

async function* textChunks(path: string, maxBytes: number): AsyncGenerator<string> {
  const decoder = new Decoder(nameOf(path));
  for await (const chunk of byteChunks(path, maxBytes)) yield decoder.decode(chunk);
}

export async function readBytes(path: string, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of byteChunks(path, maxBytes)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function readText(path: string, maxBytes: number): Promise<string> {
  let text = '';
  for await (const chunk of textChunks(path, maxBytes)) text += chunk;
  return text;
}

/** A line may be long because it can hold an image. */
export const MAX_LINE_LENGTH = 16 << 20;

/**
 * Each line as soon as it has come, so that a program at the other end of a pipe can wait for each answer. A line is cut
 * short once it is over `MAX_LINE_LENGTH`, for the caller to refuse.
 */
export async function* textLines(path: string, maxBytes: number): AsyncGenerator<string> {
  let unfinished = '';
  let isSkipping = false;
  for await (const chunk of textChunks(path, maxBytes)) {
    const lines = chunk.split('\n');
    if (isSkipping) lines.shift();
    if (lines.length === 0) continue;
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() as string;
    yield* lines;
    isSkipping = unfinished.length > MAX_LINE_LENGTH;
    if (isSkipping) {
      yield unfinished;
      unfinished = '';
    }
  }
  if (unfinished !== '') yield unfinished;
}
