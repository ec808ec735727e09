import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { BlockMemory } from '@scantwin/kernels';
import { damaged } from '../codec/damaged';
import type * as Wire from '../generated/messages';
import { newRingName, removeName, ringFolderProblem, ringPath } from './folder';
import { ACCEPTED_AT, COUNT_MODULUS, READ_COUNT_AT, SLOT_BYTES, slotOffset, SLOTS } from './layout';

const { O_NOFOLLOW, O_NONBLOCK, O_RDWR } = constants;

function isPrivateAndNameless(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return (
    stats.isFile() && stats.uid === process.geteuid?.() && (stats.mode & 0o077) === 0 && stats.nlink === 0
  );
}

/** The caller's end of one stream's ring. It chooses the name, so a service cannot make it open any other file. */
export class RingReader {
  /** For the request. Empty if this end can have no ring. */
  readonly name: string = '';
  /** Set for as long as the name may be in the folder. */
  private file: string | undefined;
  private descriptor: number | undefined;
  private readCount = 0;
  private readonly memory = new BlockMemory();

  constructor(folder: string | false) {
    if (folder === false || ringFolderProblem(folder) !== undefined) return;
    this.name = newRingName();
    this.file = ringPath(folder, this.name);
  }

  /** A block's bytes, valid until the next call. Undefined if they came in the message. */
  take(note: Wire.RingNote__Output | null): Buffer | undefined {
    if (note?.offered) this.accept();
    if (!note?.length) return undefined;
    const { descriptor } = this;
    const { slot, length } = note;
    if (descriptor === undefined) throw damaged('it is in a ring that was not accepted');
    if (slot >= SLOTS) throw damaged(`its ring has no slot ${slot}`);
    if (length > SLOT_BYTES) throw damaged(`its ${length} bytes do not fit in a slot of its ring`);
    const bytes = Buffer.from(this.memory.bytes(length).buffer, 0, length);
    if (readSync(descriptor, bytes, 0, length, slotOffset(slot)) !== length)
      throw damaged(`its ring does not hold its ${length} bytes`);
    this.readCount++;
    writeSync(descriptor, Uint8Array.of(this.readCount % COUNT_MODULUS), 0, 1, READ_COUNT_AT);
    return bytes;
  }

  close(): void {
    // The service may have died between making the file and offering it.
    this.forgetName();
    this.closeFile();
  }

  private accept(): void {
    if (this.file === undefined) return;
    try {
      this.descriptor = openSync(this.file, O_RDWR | O_NOFOLLOW | O_NONBLOCK);
      // With no name, the file's memory is freed when both ends have closed it, however they end.
      this.forgetName();
      if (isPrivateAndNameless(this.descriptor))
        writeSync(this.descriptor, Uint8Array.of(1), 0, 1, ACCEPTED_AT);
      else this.closeFile();
    } catch {
      // The service has another folder or user, or the folder is full. It goes on sending bytes.
      this.closeFile();
    }
  }

  private forgetName(): void {
    if (this.file !== undefined) removeName(this.file);
    this.file = undefined;
  }

  private closeFile(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
