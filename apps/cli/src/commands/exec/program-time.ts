import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import path from 'node:path';

const FILE_BYTES = 4096;
const SCANNING_OFFSET = 8;

/** The time that the program has asked for or measured. c/shim/clock.c adds it up, in a file that every process maps. */
export class ProgramTime {
  private readonly file: number;
  private takenNs = 0n;
  private idleSinceMs = performance.now();
  private isScanning = false;

  constructor(
    folder: string,
    private readonly followsWallClock: boolean,
  ) {
    this.file = openSync(path.join(folder, 'time'), 'w+');
    writeSync(this.file, Buffer.alloc(FILE_BYTES));
  }

  /** The seconds that have not yet passed on the board. */
  take(): number {
    if (this.followsWallClock) return (performance.now() - this.idleSinceMs) / 1e3;
    const now = new BigInt64Array(1);
    readSync(this.file, now, 0, now.byteLength, 0);
    const passedNs = now[0] - this.takenNs;
    if (passedNs <= 0n) return 0;
    this.takenNs = now[0];
    return Number(passedNs) / 1e9;
  }

  /** While lines are scanned, a stray look at the clock must not move the page. */
  callEnded(isScanning: boolean): void {
    this.idleSinceMs = performance.now();
    if (isScanning !== this.isScanning)
      writeSync(this.file, Uint8Array.of(Number(isScanning)), 0, 1, SCANNING_OFFSET);
    this.isScanning = isScanning;
  }

  close(): void {
    closeSync(this.file);
  }
}
