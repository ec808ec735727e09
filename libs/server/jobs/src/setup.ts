import { InputError } from '@scantwin/diagnostics';
import { decodeText } from '@scantwin/files';
import { parseSetup, type SetupFile } from '@scantwin/setup';
import { type JobSettings, MAX_SETUP_BYTES } from './job';

/** A job's set-up, if it has one. It comes from a client, so it may name no file. */
export const setupOfJob = ({ setup, radix, wordBits }: JobSettings): SetupFile | undefined =>
  setup === undefined
    ? undefined
    : parseSetup(decodeText(Buffer.from(setup), 'the set-up'), { name: 'the set-up', radix, wordBits });

/** Parts a body into the set-up file that it starts with, and the image. A URL has no room for a long set-up. */
export async function splitSetup(
  body: AsyncIterable<Uint8Array>,
  setupBytes: number,
): Promise<{ setup: string; image: AsyncIterable<Uint8Array> }> {
  if (setupBytes > MAX_SETUP_BYTES)
    throw new InputError(`a job's set-up is larger than the limit of ${MAX_SETUP_BYTES >> 20} MiB`);
  const chunks = body[Symbol.asyncIterator]();
  const taken: Uint8Array[] = [];
  for (let size = 0; size < setupBytes;) {
    const next = await chunks.next();
    if (next.done) throw new InputError(`the body ends after ${size} of the set-up's ${setupBytes} bytes`);
    taken.push(next.value);
    size += next.value.length;
  }
  const head = Buffer.concat(taken);
  async function* image(): AsyncGenerator<Uint8Array> {
    if (head.length > setupBytes) yield head.subarray(setupBytes);
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  return { setup: decodeText(head.subarray(0, setupBytes), 'the set-up'), image: image() };
}
