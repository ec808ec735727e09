import type { Readable } from 'node:stream';
import { InputError } from '@scantwin/diagnostics';
import type { ImageSource } from '@scantwin/images';
import { incoming } from '@scantwin/rpc';

const MAX_NAME_LENGTH = 256;

/** An upload's first message, and the image that all its messages hold. */
export async function openUpload<Message extends { name: string; chunk: Buffer }>(
  call: Readable & { cancelled: boolean },
  patienceMs: number,
): Promise<{ first: Message; image: ImageSource }> {
  const messages = incoming<Message>(call, patienceMs);
  const { done, value: first } = (await messages.next()) as IteratorResult<Message, undefined>;
  if (done) throw new InputError('the upload is empty');
  async function* chunks(head: Uint8Array): AsyncGenerator<Uint8Array> {
    yield head;
    for await (const { chunk } of messages) yield chunk;
  }
  return {
    first,
    image: { name: first.name.slice(0, MAX_NAME_LENGTH) || 'the image', bytes: chunks(first.chunk) },
  };
}
