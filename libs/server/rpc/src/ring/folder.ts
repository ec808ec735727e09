import { randomBytes } from 'node:crypto';
import { accessSync, constants, lstatSync, readdirSync, statfsSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { type Environment, readSettings } from '@scantwin/runtime';
import { z } from 'zod';

const PREFIX = 'scantwin-ring-';
const NAME = /^[0-9a-f]{32}$/;
/** From Linux's statfs(2). */
const TMPFS_MAGIC = 0x01021994;
/** A writer removes the name of a ring that nobody has taken after this long. */
export const OFFER_MS = 5000;

const settings = z.object({
  SCANTWIN_RING_DIR: z
    .string()
    .refine((value) => value === 'off' || path.isAbsolute(value), 'expected an absolute path, or "off"')
    .default('/dev/shm'),
});

/** False if rings are turned off. */
export function ringFolderFrom(environment: Environment): string | false {
  const folder = readSettings(settings, environment).SCANTWIN_RING_DIR;
  return folder !== 'off' && folder;
}

/** Why rings cannot be kept there, if so. On a disk they would be slow, and over a network a reader could see old bytes. */
export function ringFolderProblem(folder: string): string | undefined {
  try {
    accessSync(folder, constants.W_OK | constants.X_OK);
    return statfsSync(folder).type === TMPFS_MAGIC ? undefined : `${folder} is not on a tmpfs`;
  } catch (error) {
    return messageOf(error);
  }
}

export const newRingName = (): string => randomBytes(16).toString('hex');

/** A name comes from a peer, and must not be able to stand for any other file. */
export function checkRingName(name: string): void {
  if (!NAME.test(name)) throw new InputError("a ring's name must be 32 digits of 0-9 and a-f");
}

export const ringPath = (folder: string, name: string): string => path.join(folder, PREFIX + name);

export function removeName(file: string): void {
  try {
    unlinkSync(file);
  } catch {
    // The other end was first.
  }
}

/** If both ends are killed during an offer, an empty file is left. This removes such files of this user. */
export function sweepRings(folder: string): void {
  removeStaleOffers(folder);
  // After a quick restart, such a file is still too new to tell from an offer that is open.
  setTimeout(() => removeStaleOffers(folder), 2 * OFFER_MS).unref();
}

function removeStaleOffers(folder: string): void {
  try {
    for (const entry of readdirSync(folder)) {
      if (!entry.startsWith(PREFIX) || !NAME.test(entry.slice(PREFIX.length))) continue;
      const file = path.join(folder, entry);
      const stats = lstatSync(file, { throwIfNoEntry: false });
      if (stats?.isFile() && stats.uid === process.geteuid?.() && Date.now() - stats.mtimeMs > OFFER_MS)
        removeName(file);
    }
  } catch {
    // Rings work in a folder that cannot be listed.
  }
}
