import { writeFile } from 'node:fs/promises';
import { fileError, Staging } from '@scantwin/files';

/** Writes texts into a folder, by their names. None is there until all are whole, and then they come in order. */
export async function writeFiles(folder: string, files: Readonly<Record<string, string>>): Promise<void> {
  const staging = new Staging(folder);
  try {
    for (const [name, text] of Object.entries(files)) await writeFile(staging.path(name), text);
    staging.publish(Object.keys(files));
  } catch (error) {
    throw fileError('write to', folder, error);
  } finally {
    staging.discard();
  }
}
