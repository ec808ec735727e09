import { createHash } from 'node:crypto';
import { InputError } from '@scantwin/diagnostics';
import { imageChunks, type ImageSource, nameOf } from '@scantwin/images';

// A board's snapshot only names its page. The host has the image, so it puts that into the snapshot and takes it out.

export const SNAPSHOT_LIMITS = { pageBytes: 192 << 20, bytes: 260 << 20 } as const;

export async function withPage(
  snapshot: string,
  page: { id: string; image: ImageSource } | undefined,
): Promise<string> {
  if (!page) return snapshot;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of imageChunks(page.image)) {
    size += chunk.length;
    if (size > SNAPSHOT_LIMITS.pageBytes)
      throw new InputError(`a snapshot holds an image of at most ${SNAPSHOT_LIMITS.pageBytes >> 20} MiB`);
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const name = nameOf(page.image);
  if (!page.id.startsWith(createHash('sha256').update(bytes).digest('hex')))
    throw new InputError(`${name} has changed since it was put on the board`);
  return JSON.stringify({
    ...(JSON.parse(snapshot) as object),
    page: { name, base64: bytes.toString('base64') },
  });
}

export function withoutPage(text: string): { snapshot: string; image?: ImageSource } {
  try {
    const { page, ...rest } = JSON.parse(text) as { page?: { name: string; base64: string } };
    return {
      snapshot: JSON.stringify(rest),
      image: page && { name: String(page.name), bytes: Buffer.from(page.base64, 'base64') },
    };
  } catch {
    throw new InputError('this is not a snapshot, or it is cut short');
  }
}
