import type { Convergence } from '@scantwin/api-types';
import type { Hardware } from '@scantwin/chips';
import { Geometry, type LineWatcher } from '@scantwin/driver';
import type { ReceivedLine } from '@scantwin/link';

const mean = (codes: Uint16Array): number => codes.reduce((sum, code) => sum + code, 0) / codes.length;

/** The black level, and the white level in the middle half of the line, as a calibration goes on. */
export class CalibrationTrace implements LineWatcher {
  readonly trace: Omit<Convergence, 'diagnostics'>;
  private readonly lines: number[] = [];
  private readonly inputs: { name: string; black: number[]; white: number[] }[];
  private readonly turns: number;
  private linesPassed = 0;

  constructor(private readonly hardware: Hardware) {
    this.turns = new Geometry(hardware).turns;
    this.inputs = hardware.wiring.outputs.map((name) => ({ name, black: [], white: [] }));
    this.trace = { lines: this.lines, inputs: this.inputs };
  }

  skipped(lines: number): void {
    this.linesPassed += lines;
  }

  add(inputs: readonly string[], { codes }: ReceivedLine): void {
    this.linesPassed++;
    // One line in each round of the lamps or the mosaic, so that every point is of the same colour.
    if (this.linesPassed % this.turns !== 0) return;
    const { dummyPixels, blackPixels, activePixels, taps } = this.hardware.sensor;
    const lead = dummyPixels + blackPixels;
    const quarter = Math.floor(activePixels / taps / 4);
    const rows = this.inputs.map(({ name }) => codes[inputs.indexOf(name)]);
    if (blackPixels === 0 || !rows.every((row) => row?.length >= lead + 3 * quarter)) return;
    this.lines.push(this.linesPassed);
    this.inputs.forEach(({ black, white }, index) => {
      black.push(mean(rows[index].subarray(dummyPixels, lead)));
      white.push(mean(rows[index].subarray(lead + quarter, lead + 3 * quarter)));
    });
  }
}
