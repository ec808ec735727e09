import type { Convergence } from '@scantwin/api-types';
import type { FirmwarePort, Hardware, HostTiming } from '@scantwin/chips';
import { RunError } from '@scantwin/diagnostics';
import { Geometry } from '@scantwin/driver';
import { type CapturedLine, type Host, meanCode } from '@scantwin/host';

const MAX_POINTS_IN_A_SKIP = 72;

/**
 * Lets reference firmware run on a board that a person also writes to, so it keeps no copy of the registers. It listens to
 * the lines in which the chip's loops are at work.
 */
export class WatchedPort implements FirmwarePort {
  readonly hardware: Hardware;
  private readonly points: { line: number; levels: Record<string, [black: number, white: number]> }[] = [];
  private linesPassed = 0;

  /** What `probe` does is left out of the record; `onLines` is told how many lines it has let pass. */
  constructor(
    private readonly host: Host,
    private readonly probe: Host,
    private readonly onLines: (lines: number) => void,
  ) {
    this.hardware = host.board.info.hardware;
  }

  get trace(): Omit<Convergence, 'diagnostics'> {
    const { points } = this;
    return {
      lines: points.map(({ line }) => line),
      inputs: Object.keys(points[0]?.levels ?? {}).map((name) => ({
        name,
        black: points.map(({ levels }) => levels[name][0]),
        white: points.map(({ levels }) => levels[name][1]),
      })),
    };
  }

  write = (fields: Record<string, unknown>): Promise<void> => this.host.set(fields);
  read = (field: string): Promise<unknown> => this.host.get(field);
  pulse = (pin: string): Promise<void> => this.host.pulse(pin);
  line = (pixels: number): Promise<void> => this.host.line(pixels);
  timing = (settings: Partial<HostTiming>): Promise<void> => this.host.timing(settings);
  wait = (seconds: number): Promise<void> => this.host.wait(seconds);
  show = (kind: 'white' | 'dark'): Promise<void> => this.host.input({ kind });

  async writeAll(): Promise<void> {
    const { bytes, pageAddress } = this.host.chip.table;
    for (const { address, reset, parts } of bytes) {
      if (address === pageAddress || parts.every(({ field }) => field.access === 'read-only')) continue;
      await this.host.write(pageAddress === undefined ? address : [address >> 8, address & 0xff], reset);
    }
  }

  async skip(lines: number): Promise<void> {
    await this.host.skip(lines);
    this.linesPassed += lines;
  }

  async converge(lines: number): Promise<void> {
    // Whole rounds of the lamps or the mosaic, so that every point is of the same colour.
    const round = new Geometry(this.hardware).turns;
    const stride = round * Math.ceil(lines / round / MAX_POINTS_IN_A_SKIP);
    for (let left = lines; left > 0; left -= stride) {
      const passed = Math.min(left, stride);
      if (passed > round) await this.probe.skip(passed - round);
      this.note(await this.probe.capture(Math.min(passed, round)), passed);
    }
    this.onLines(lines);
  }

  async meanLine(count: number): Promise<Record<string, Float32Array>> {
    const lines = await this.probe.capture(count);
    this.note(lines, count);
    this.onLines(count);
    if (lines.length === 0) throw new RunError('the calibration got no lines: see the diagnostics');
    const meanAt = (input: string, pixel: number): number =>
      lines.reduce((sum, { codes }) => sum + (codes[input][pixel] ?? 0), 0) / lines.length;
    return Object.fromEntries(
      Object.entries(lines[0].codes).map(([input, row]) => [
        input,
        Float32Array.from(row, (_, pixel) => meanAt(input, pixel)),
      ]),
    );
  }

  private note(lines: readonly CapturedLine[], passed: number): void {
    this.linesPassed += passed;
    const { dummyPixels, blackPixels, activePixels, taps } = this.hardware.sensor;
    const lead = dummyPixels + blackPixels;
    const quarter = Math.floor(activePixels / taps / 4);
    const inputs = this.hardware.wiring.outputs;
    const isWhole = ({ codes }: CapturedLine): boolean =>
      inputs.every((input) => codes[input]?.length >= lead + 3 * quarter);
    if (lines.length === 0 || blackPixels === 0 || !lines.every(isWhole)) return;
    const levelsOf = (input: string): [number, number] => [
      meanCode(lines, input, dummyPixels, lead),
      meanCode(lines, input, lead + quarter, lead + 3 * quarter),
    ];
    this.points.push({
      line: this.linesPassed,
      levels: Object.fromEntries(inputs.map((input) => [input, levelsOf(input)])),
    });
  }
}
