import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, RunError } from '@scantwin/diagnostics';
import { Staging } from '@scantwin/files';

/** The path is relative to dist/, where this file is bundled. */
const SOURCES = fileURLToPath(new URL('../c/shim', import.meta.url));
/** The C library's headers promise pointers that are not null, which programs do not always keep. */
const FLAGS = ['-shared', '-fPIC', '-O1', '-fno-delete-null-pointer-checks'];

/** The preloaded library, compiled on first use and kept in the user's cache. */
export function compiledShim(): string {
  if (process.platform !== 'linux') throw new InputError('exec works on Linux only');
  const files = readdirSync(SOURCES)
    .sort()
    .map((file) => path.join(SOURCES, file));
  const hash = createHash('sha256').update(Buffer.concat(files.map((file) => readFileSync(file))));
  const name = `shim-${process.arch}-${hash.digest('hex').slice(0, 16)}.so`;
  const cache = path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'scantwin');
  if (existsSync(path.join(cache, name))) return path.join(cache, name);

  const compiler = process.env.CC || 'cc';
  const staging = new Staging(cache);
  try {
    const { error, status, stderr } = spawnSync(
      compiler,
      [
        ...FLAGS,
        '-o',
        staging.path(name),
        ...files.filter((file) => file.endsWith('.c')),
        '-ldl',
        '-lpthread',
      ],
      { encoding: 'utf8' },
    );
    if (error)
      throw new InputError(
        `exec needs a C compiler the first time, and there is no "${compiler}": install one (on Debian, gcc and libc6-dev), or set CC`,
      );
    if (status !== 0) throw new RunError(`${compiler} could not compile the shim:\n${stderr.trim()}`);
    staging.publish([name]);
  } finally {
    staging.discard();
  }
  return path.join(cache, name);
}
