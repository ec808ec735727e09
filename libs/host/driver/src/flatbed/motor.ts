import { RunError } from '@scantwin/diagnostics';
import type { Host } from '@scantwin/host';
import { type Carriage, type Move, moveSeconds, stepsOfMm, stepsPerRow } from '@scantwin/sensor';

/** The driver uses this share of the motor's limits, and of the travel behind home. */
const SAFE_SHARE = 0.8;
/** Home is left in moves of this many steps, and found again one step at a time. */
const BACK_OFF_STEPS = 16;

/** Lines that are exposed at an even speed. Rows count from home. */
export interface Sweep {
  /** Where the first line's exposure begins. */
  readonly fromRow: number;
  readonly rowsPerLine: number;
  readonly lines: number;
  readonly lineSeconds: number;
}

interface RunUp {
  readonly fromSteps: number;
  readonly move: Move;
  /** The lines from the start of the move to the sweep's first exposure. */
  readonly lines: number;
}

/**
 * A move whose ramp ends before the sweep, and that is at the sweep's start just as a line begins. It starts from a whole
 * step and at a line's start, so the ramp takes up the difference: one of t seconds costs t / 2 against full speed.
 */
function runUp(carriage: Carriage, { fromRow, rowsPerLine, lines, lineSeconds }: Sweep): RunUp {
  const lineSteps = rowsPerLine * stepsPerRow(carriage);
  const speed = lineSteps / lineSeconds;
  const minSeconds = speed / (SAFE_SHARE * carriage.maxStepsPerSecond2);
  const startSteps = fromRow * stepsPerRow(carriage);
  const fromSteps = Math.floor(startSteps - (speed * minSeconds) / 2 - lineSteps);
  const fullSpeedSeconds = (startSteps - fromSteps) / speed;
  const runUpLines = Math.ceil((fullSpeedSeconds + minSeconds / 2) / lineSeconds);
  const rampSeconds = 2 * (runUpLines * lineSeconds - fullSpeedSeconds);
  const steps = Math.ceil(startSteps - fromSteps + lines * lineSteps + (speed * rampSeconds) / 2);
  return {
    fromSteps,
    lines: runUpLines,
    move: { steps, stepsPerSecond: speed, stepsPerSecond2: speed / rampSeconds },
  };
}

/** Whether the motor is fast enough for a sweep, and the bed is long enough for the ramps. */
export function canSweep(carriage: Carriage, sweep: Sweep): boolean {
  const { fromSteps, move } = runUp(carriage, sweep);
  const fitsOnBed =
    fromSteps > -stepsOfMm(carriage, carriage.overtravelMm) &&
    fromSteps + move.steps < stepsOfMm(carriage, carriage.bedMm);
  // A slower sweep would need no less distance.
  const isCrawl =
    move.stepsPerSecond * sweep.lineSeconds < 1 && move.stepsPerSecond < carriage.pullInStepsPerSecond;
  return isCrawl || (fitsOnBed && move.stepsPerSecond <= carriage.maxStepsPerSecond);
}

/** The carriage as firmware knows it: by the home sensor, and by counting its own steps. */
export class Motor {
  /** The board time that its moves have taken. */
  seconds = 0;
  private steps = 0;

  private constructor(
    private readonly host: Host,
    readonly carriage: Carriage,
  ) {}

  /** Finds home from wherever the carriage is: fast until HOME rises, then out again, and back by single steps. */
  static async homed(host: Host, carriage: Carriage): Promise<Motor> {
    const motor = new Motor(host, carriage);
    await host.stop();
    await motor.rest();
    if (!(await motor.isHome())) await motor.runHome();
    const stepsPerSecond = carriage.pullInStepsPerSecond;
    while (await motor.isHome()) await motor.run({ steps: BACK_OFF_STEPS, stepsPerSecond });
    while (!(await motor.isHome())) await motor.run({ steps: -1, stepsPerSecond });
    motor.steps = 0;
    return motor;
  }

  goToRow(row: number): Promise<void> {
    return this.goTo(Math.round(row * stepsPerRow(this.carriage)));
  }

  /** Backs up or moves on as need be, and runs up. The sweep's first exposure begins as this ends. */
  async begin(sweep: Sweep): Promise<void> {
    const { fromSteps, move, lines } = runUp(this.carriage, sweep);
    await this.goTo(fromSteps);
    // Board time moves on to the start of the next line.
    await this.host.skip(0);
    await this.start(move);
    await this.host.skip(lines);
  }

  /** Waits until the carriage stands. */
  async rest(): Promise<void> {
    for (let seconds = 0.001; (await this.host.carriage()).isMoving; seconds *= 2)
      await this.host.wait(seconds);
  }

  private async isHome(): Promise<boolean> {
    return (await this.host.carriage()).isHome;
  }

  /** Half of the travel behind home is for braking, and half for the distance between two readings of HOME. */
  private async runHome(): Promise<void> {
    const { carriage, host } = this;
    const halfSteps = (SAFE_SHARE * stepsOfMm(carriage, carriage.overtravelMm)) / 2;
    const speed = Math.min(
      Math.sqrt(2 * carriage.maxStepsPerSecond2 * halfSteps),
      carriage.maxStepsPerSecond,
    );
    await this.start(this.ramped(-2 * stepsOfMm(carriage, carriage.bedMm), speed));
    for (let status; !(status = await host.carriage()).isHome; await host.wait(halfSteps / speed))
      if (!status.isMoving) throw new RunError('the carriage did not reach the home sensor');
    await host.stop();
    await this.rest();
  }

  private async goTo(steps: number): Promise<void> {
    await this.rest();
    await this.run(this.ramped(steps - this.steps, this.carriage.maxStepsPerSecond));
  }

  private ramped(steps: number, stepsPerSecond: number): Move {
    return { steps, stepsPerSecond, stepsPerSecond2: SAFE_SHARE * this.carriage.maxStepsPerSecond2 };
  }

  private async start(move: Move): Promise<void> {
    await this.host.move(move);
    this.steps += move.steps;
    this.seconds += moveSeconds(move);
  }

  private async run(move: Move): Promise<void> {
    await this.start(move);
    await this.host.wait(moveSeconds(move));
    await this.rest();
  }
}
