import { closeSync, openSync, readSync, writevSync } from 'node:fs';
import type * as Wire from '../generated/messages';
import { notRead, pause, type ServerStream } from '../streams';
import { checkRingName, OFFER_MS, removeName, ringPath } from './folder';
import { ACCEPTED_AT, COUNT_MODULUS, READ_COUNT_AT, SLOT_BYTES, slotOffset, SLOTS } from './layout';

/** A smaller block costs no more in its message. */
const MIN_RING_BYTES = 16 << 10;
const MAX_POLL_MS = 25;

export interface RingWriterOptions {
  /** False if this end can have no ring. */
  readonly folder: string | false;
  /** From the request. Empty if the caller wants no ring. */
  readonly name: string;
  readonly call: ServerStream;
  /** How long to wait for a caller that reads nothing. */
  readonly patienceMs: number;
  /** Told how each block's bytes travel. */
  readonly onBytes?: (count: number, via: 'ring' | 'grpc') => void;
}

/** The service's end of one stream's ring. It only ever makes a new file, so a caller cannot make it touch another. */
export class RingWriter {
  /** Set until the ring has been offered. */
  private fileToOffer: string | undefined;
  private descriptor: number | undefined;
  private withdrawOffer: (() => void) | undefined;
  /** As it was last read. */
  private readonly header = new Uint8Array(2);
  private writeCount = 0;
  private nextSlot = 0;
  private lastWaitMs = 0;

  constructor(private readonly options: RingWriterOptions) {
    const { folder, name } = options;
    if (name === '') return;
    checkRingName(name);
    if (folder !== false) this.fileToOffer = ringPath(folder, name);
  }

  /** The caller has accepted the ring, and it works. */
  get isOpen(): boolean {
    if (this.descriptor === undefined) return false;
    if (!this.header[ACCEPTED_AT]) this.readHeader(this.descriptor);
    return this.header[ACCEPTED_AT] !== 0;
  }

  /**
   * Gives the note for a block's message. If the note has no length, the message must carry the bytes. It waits while
   * the ring is full, and then throws as `send` does.
   */
  async put(parts: readonly Uint8Array[]): Promise<Wire.RingNote | undefined> {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    let note: Wire.RingNote | undefined;
    if (length >= MIN_RING_BYTES && length <= SLOT_BYTES) {
      if (this.fileToOffer !== undefined) note = this.offer();
      else if (this.isOpen) {
        const descriptor = this.descriptor as number;
        const unread = this.unreadSlots(descriptor);
        if (unread >= SLOTS) await this.untilSlotIsFree(descriptor);
        // A caller that keeps up is served from one slot, which stays in the cache and needs no new pages.
        if (unread === 0) this.nextSlot = 0;
        note = this.write(descriptor, parts, length);
      }
    }
    this.options.onBytes?.(length, note?.length ? 'ring' : 'grpc');
    return note;
  }

  /** Makes the file, and gives the note that says so. Unless this is called first, the first large block does it. */
  offer(): Wire.RingNote | undefined {
    const file = this.fileToOffer;
    if (file === undefined) return undefined;
    this.fileToOffer = undefined;
    try {
      // "x" refuses any name that exists, a link included.
      this.descriptor = openSync(file, 'wx+', 0o600);
    } catch {
      return undefined;
    }
    const withdraw = (): void => {
      clearTimeout(timer);
      removeName(file);
      this.withdrawOffer = undefined;
    };
    const timer = setTimeout(withdraw, OFFER_MS).unref();
    this.withdrawOffer = withdraw;
    return { offered: true };
  }

  /** The caller can still read what was written. */
  close(): void {
    this.fileToOffer = undefined;
    this.withdrawOffer?.();
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private write(descriptor: number, parts: readonly Uint8Array[], length: number): Wire.RingNote | undefined {
    const slot = this.nextSlot;
    try {
      if (writevSync(descriptor, parts, slotOffset(slot)) === length) {
        this.writeCount++;
        this.nextSlot = (slot + 1) % SLOTS;
        return { slot, length };
      }
    } catch {
      // As after a short write.
    }
    // The folder is full, so the rest of the stream goes as bytes.
    this.close();
    return undefined;
  }

  private unreadSlots(descriptor: number): number {
    this.readHeader(descriptor);
    return (this.writeCount - this.header[READ_COUNT_AT] + COUNT_MODULUS) % COUNT_MODULUS;
  }

  /** A server stream has no way back, so this polls: about twice for each block, while the caller has the other slots to read. */
  private async untilSlotIsFree(descriptor: number): Promise<void> {
    const { call, patienceMs } = this.options;
    const startedMs = performance.now();
    let waitedMs = 0;
    do {
      if (waitedMs > patienceMs) throw notRead(patienceMs);
      await pause(call, Math.min(Math.ceil(Math.max(waitedMs, this.lastWaitMs, 1) / 2), MAX_POLL_MS));
      waitedMs = performance.now() - startedMs;
      // If the stream was closed meanwhile, the descriptor may already be another file's.
      if (this.descriptor === undefined) throw new Error('the ring was closed while a block waited for it');
    } while (this.unreadSlots(descriptor) >= SLOTS);
    this.lastWaitMs = waitedMs;
  }

  private readHeader(descriptor: number): void {
    readSync(descriptor, this.header, 0, this.header.length, 0);
  }
}
