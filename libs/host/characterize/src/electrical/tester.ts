import type { Board } from '@scantwin/board';
import type { Quantities, Test, TestKind, TestOf, TestPlan } from '@scantwin/chips';
import { Host } from '@scantwin/host';
import { eachLine } from '../lines';
import type { Curve, Reading } from '../result';
import { mean, range, slopeOf } from '../statistics';

const LINE_PIXELS = 4096;
const PLACES = Float64Array.from(range(LINE_PIXELS));

export interface Measured<Kind extends TestKind> {
  readonly readings: Record<Quantities[Kind], Reading>;
  readonly curves: readonly Curve[];
}

/** One test's access to a part. */
export interface Socket {
  readonly plan: TestPlan;
  readonly isQuick: boolean;
  /** Powers the part up afresh, and closes its board after `work`. */
  use<Result>(work: (board: Board) => Promise<Result>): Promise<Result>;
}

export type Measure<Kind extends TestKind> = (socket: Socket, test: TestOf<Kind>) => Promise<Measured<Kind>>;

/** A part that is running under a test's conditions. Levels are shares of the nominal full scale at some gain. */
export class Tester {
  readonly input: string;
  readonly codes: number;
  readonly clockHz: number;

  private constructor(
    readonly host: Host,
    private readonly plan: TestPlan,
    private readonly test: Test,
  ) {
    this.input = test.input ?? host.chip.inputs[0];
    this.codes = 2 ** host.chip.bits;
    this.clockHz = test.clockHz ?? plan.clockHz;
  }

  static async start(board: Board, plan: TestPlan, test: Test, pixels = LINE_PIXELS): Promise<Tester> {
    const tester = new Tester(new Host(board), plan, test);
    await tester.level(0.5);
    await tester.host.clock(tester.clockHz);
    await plan.start(tester.host, pixels, tester.clockHz);
    await tester.set(test.fields ?? {});
    return tester;
  }

  set(fields: Record<string, unknown>): Promise<void> {
    return this.plan.change ? this.plan.change(this.host, fields) : this.host.set(fields);
  }

  volts(share: number, gain = this.test.gain ?? 1): number {
    return (share * this.plan.fullScaleVolts) / gain;
  }

  level(share: number, gain?: number): Promise<void> {
    const volts = this.volts(share, gain);
    return this.host.input({ kind: 'levels', blackVolts: volts, whiteVolts: volts });
  }

  ramp(from: number, to: number, gain?: number, shiftVolts = 0): Promise<void> {
    return this.host.input({
      kind: 'ramp',
      fromVolts: this.volts(from, gain) + shiftVolts,
      toVolts: this.volts(to, gain) + shiftVolts,
    });
  }

  /** A short ramp about the middle of the range, whose mean code does not depend on the widths of a few codes. */
  centre(shiftVolts = 0): Promise<void> {
    return this.ramp(0.48, 0.52, undefined, shiftVolts);
  }

  async meanCodes(inputs: readonly string[], lines: number): Promise<number[]> {
    const means = inputs.map(() => 0);
    await eachLine(this.host, lines, (codes) =>
      inputs.forEach((input, n) => (means[n] += mean(codes[input]) / lines)),
    );
    return means;
  }

  /** The slope over most of the range, with headroom for a part whose gain is high. */
  async lsbPerVolt(inputs: readonly string[], lines: number, gain?: number): Promise<number[]> {
    const [from, to] = [0.05, 0.88];
    await this.ramp(from, to, gain);
    const slopes = inputs.map(() => 0);
    const voltsPerPixel = this.volts(to - from, gain) / (LINE_PIXELS - 1);
    await eachLine(this.host, lines, (codes) =>
      inputs.forEach((input, n) => (slopes[n] += slopeOf(PLACES, codes[input]) / voltsPerPixel / lines)),
    );
    return slopes;
  }
}

/** A measurement that needs one part, running with lines of `pixels`. */
export const onTester =
  <Kind extends TestKind>(
    work: (tester: Tester, test: TestOf<Kind>, isQuick: boolean) => Promise<Measured<Kind>>,
    pixels?: number,
  ): Measure<Kind> =>
  (socket, test) =>
    socket.use(async (board) =>
      work(await Tester.start(board, socket.plan, test as Test, pixels), test, socket.isQuick),
    );
