import { mkdirSync, mkdtempSync, renameSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { InputError } from '@scantwin/diagnostics';
import { fileError } from './file-error';

const pending = new Set<() => void>();
const cleanUp = (): void => pending.forEach((remove) => remove());

/** A new folder that is removed by `remove`, or else when the process exits. */
export function temporaryFolder(
  parent: string,
  afterRemoval?: () => void,
): { path: string; remove: () => void } {
  const folder = mkdtempSync(path.join(parent, '.scantwin-'));
  const remove = (): void => {
    pending.delete(remove);
    if (pending.size === 0) process.off('exit', cleanUp);
    rmSync(folder, { recursive: true, force: true });
    afterRemoval?.();
  };
  if (pending.size === 0) process.on('exit', cleanUp);
  pending.add(remove);
  return { path: folder, remove };
}

/** Files are written in a hidden folder inside `target`, and moved up only when all of them are complete. */
export class Staging {
  private readonly folder: ReturnType<typeof temporaryFolder>;
  private isPublished = false;

  constructor(readonly target: string) {
    try {
      const created = mkdirSync(target, { recursive: true });
      this.folder = temporaryFolder(target, () => {
        if (created !== undefined && !this.isPublished)
          removeIfEmpty(path.resolve(target), path.resolve(created));
      });
    } catch (error) {
      throw fileError('write to', target, error);
    }
  }

  path(name: string): string {
    return path.join(this.folder.path, name);
  }

  publish(names: readonly string[]): void {
    const blocked = names.find((name) =>
      statSync(path.join(this.target, name), { throwIfNoEntry: false })?.isDirectory(),
    );
    if (blocked) throw new InputError(`cannot write ${path.join(this.target, blocked)}: it is a folder`);
    for (const name of names) renameSync(this.path(name), path.join(this.target, name));
    this.isPublished = true;
  }

  discard(): void {
    this.folder.remove();
  }
}

/** `folder`, and those above it up to `topmost`. */
function removeIfEmpty(folder: string, topmost: string): void {
  try {
    for (let each = folder; each.startsWith(topmost); each = path.dirname(each)) rmdirSync(each);
  } catch {
    // Something else has been put there since, and is not ours to remove.
  }
}

export async function writeWhole(file: string, contents: Parameters<typeof writeFile>[1]): Promise<void> {
  if (/[\\/]$/.test(file)) throw new InputError(`cannot write ${file}: give a file's name, not a folder's`);
  const staging = new Staging(path.dirname(file));
  try {
    await writeFile(staging.path(path.basename(file)), contents);
    staging.publish([path.basename(file)]);
  } catch (error) {
    throw fileError('write', file, error);
  } finally {
    staging.discard();
  }
}
