import type { Socket } from 'node:net';
import { constants } from 'node:os';

/** A call that the kernel would refuse. The program gets its `errno`. */
export class Refusal extends Error {
  readonly errno: number;

  constructor(code: keyof typeof constants.errno) {
    super(code);
    this.errno = constants.errno[code];
  }
}

/** Refuses a call whose argument breaks a rule. */
export function demand(holds: boolean): void {
  if (!holds) throw new Refusal('EINVAL');
}

/** What a call gives back: its result, which is 0 unless set, the bytes for the program, and a file that it opened. */
export interface Answer {
  readonly result?: number;
  readonly bytes?: Buffer;
  readonly opened?: OpenFile;
}

/** One `open` of a device. All copies of its descriptor share it, in any process. */
export interface OpenFile {
  /** `bytes` are the call's argument. Unless the answer has its own, they go back to the program as they were left. */
  ioctl(command: number, bytes: Buffer, isNonBlocking: boolean): Promise<Answer | void> | Answer | void;
  read?(count: number, isNonBlocking: boolean): Promise<Answer> | Answer;
  write?(bytes: Buffer): Promise<Answer>;
  /** Throws unless the program may map `length` bytes from `offset`, in pages of `pageBytes`. */
  map?(offset: number, length: number, pageBytes: number): void;
  /** Comes before each call on this file, even one that is refused. */
  beforeCall?(): void;
  /** The program's poll or select on this file has run out. */
  timedOut?(): Promise<void>;
  /** Takes the descriptor's socket. Bytes written there make the descriptor readable. */
  attach?(socket: Socket): void;
  /** The last descriptor has been closed. */
  release?(): Promise<void> | void;
}

/** Thrown by a blocking call that cannot end yet. It is tried again, and other calls go on meanwhile. */
export class WouldBlock extends Error {}

/** The kernel's encoding of an ioctl command: which way its argument goes, its driver's letter, its number and its size. */
export const ioctlCommand = (way: 'r' | 'w' | 'rw', type: number, number: number, size: number): number =>
  ((({ w: 1, r: 2, rw: 3 })[way] << 30) | (size << 16) | (type << 8) | number) >>> 0;

export const ioctlSize = (command: number): number => (command >>> 16) & 0x3fff;

export const textAt = (bytes: Buffer, offset: number, size: number): string =>
  bytes.toString('utf8', offset, offset + size - 1).split('\0')[0];
