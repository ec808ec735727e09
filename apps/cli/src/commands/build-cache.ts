import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { Staging } from '@scantwin/files';

/** The path of a library in the user's cache. It is compiled on first use, and again if its sources change. */
export async function cachedLibrary(
  { name, ending, sources }: { name: string; ending: string; sources: readonly string[] },
  compile: (output: string) => Promise<unknown> | void,
): Promise<string> {
  const hash = createHash('sha256').update(Buffer.concat(sources.map((source) => readFileSync(source))));
  const file = `${name}-${process.arch}-${hash.digest('hex').slice(0, 16)}.${ending}`;
  const cache = path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'scantwin');
  if (existsSync(path.join(cache, file))) return path.join(cache, file);
  const staging = new Staging(cache);
  try {
    await compile(staging.path(file));
    staging.publish([file]);
  } finally {
    staging.discard();
  }
  return path.join(cache, file);
}
