import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, RunError } from '@scantwin/diagnostics';
import { cachedLibrary } from '../build-cache';

/** The path is relative to dist/, where this file is bundled. */
const SOURCES = fileURLToPath(new URL('../c/shim', import.meta.url));
/** The C library's headers promise pointers that are not null, which programs do not always keep. */
const FLAGS = ['-shared', '-fPIC', '-O1', '-fno-delete-null-pointer-checks'];

/** The preloaded library, compiled on first use and kept in the user's cache. */
export async function compiledShim(): Promise<string> {
  if (process.platform !== 'linux') throw new InputError('exec works on Linux only');
  const files = readdirSync(SOURCES)
    .sort()
    .map((file) => path.join(SOURCES, file));
  const compiler = process.env.CC || 'cc';
  return cachedLibrary({ name: 'shim', ending: 'so', sources: files }, (output) => {
    const args = [
      ...FLAGS,
      '-o',
      output,
      ...files.filter((file) => file.endsWith('.c')),
      '-ldl',
      '-lpthread',
    ];
    const { error, status, stderr } = spawnSync(compiler, args, { encoding: 'utf8' });
    if (error)
      throw new InputError(
        `exec needs a C compiler the first time, and there is no "${compiler}": install one (on Debian, gcc and libc6-dev), or set CC`,
      );
    if (status !== 0) throw new RunError(`${compiler} could not compile the shim:\n${stderr.trim()}`);
  });
}
