import { sensorDisturbance } from '@scantwin/faults';
import {
  type Charge,
  chargeAfter,
  cutShort,
  type Exposure,
  exposureSeconds,
  gather,
  isPerfectSource,
  isSameView,
  lagPulses,
  restingLamps,
  type Run,
  steadyCharge,
} from '@scantwin/sensor';
import type { DigitalCore } from './digital-core';
import type { Plan } from './plan';
import { unknownSensor } from './sensor-state';
import { type BoardState, nextStartSeconds, setupOf } from './state';

// The sensor gathers light in board time, whether or not the chip makes lines.

/**
 * Whether a line of the present run holds light from before a pause or a change of scene, lamp or period, or the lag
 * of that. A host that pauses alike before every line makes no one-offs: that is its exposure.
 */
const isOneOff = ({ sensor }: BoardState, line: number): boolean => line < sensor.steadyFromLine;

/** The exposure of `line`, if the host sets it by pausing alike before every line. */
export function pacedExposure(state: BoardState, line: number): Exposure | undefined {
  const { irregular, charge } = state.sensor;
  return irregular?.line === line && !isOneOff(state, line) ? charge?.gathering : undefined;
}

/** Lets the light fall up to `untilSeconds` while the chip makes no lines. */
export function pauseSensor(core: DigitalCore, untilSeconds: number): void {
  const { state, info } = core;
  const { input: view, sensor, cursor } = state;
  if (isPerfectSource(view)) return void (state.sensor = unknownSensor);
  const fromSeconds = nextStartSeconds(state);
  if (untilSeconds <= fromSeconds) return;
  const { wiring, sensor: profile } = info.hardware;
  const { faults } = setupOf(info, state);
  const { lamp } = sensorDisturbance(
    faults,
    info.seed,
    profile.activePixels,
    sensor.lineSeconds,
  )(cursor.line);
  const [red, green, blue] = restingLamps(wiring, core.decoder.restingPins());
  const before = chargeAt(
    sensor.charge ?? { atSeconds: fromSeconds, gathering: [], emptied: [] },
    fromSeconds,
  );
  const charge = gather(before, {
    fromSeconds,
    seconds: untilSeconds - fromSeconds,
    view,
    pageLine: cursor.pageLine,
    lamps: [lamp * red, lamp * green, lamp * blue],
  });
  state.sensor = { ...sensor, charge: { ...charge, atSeconds: untilSeconds } };
}

const chargeAt = (charge: Charge, atSeconds: number): Charge =>
  atSeconds < charge.atSeconds ? cutShort(charge, atSeconds) : { ...charge, atSeconds };

/** Exposures within this share of each other are the same, but for a spread clock or a lamp's drift. */
const STEADY_TOLERANCE = 0.01;
/** A host that starts each line itself keeps time less well. */
const PACED_TOLERANCE = 0.25;

const isNear = (a: number, b: number, tolerance: number): boolean =>
  Math.abs(a - b) <= tolerance * Math.max(a, b);

function hasSameLight(a: Exposure, b: Exposure): boolean {
  const lit = (exposure: Exposure, colour: number): number =>
    exposure.reduce((sum, { seconds, lamps }) => sum + seconds * lamps[colour], 0);
  return (
    isNear(exposureSeconds(a), exposureSeconds(b), STEADY_TOLERANCE) &&
    [0, 1, 2].every((colour) => isNear(lit(a, colour), lit(b, colour), STEADY_TOLERANCE))
  );
}

/** The sensor during lines that follow one another under one set-up. */
export class SensorRun {
  private readonly run: Run | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly state: BoardState,
  ) {
    const { input: view, cursor: start, sensor } = state;
    if (isPerfectSource(view)) return;
    const atSeconds = nextStartSeconds(state);
    const steady = steadyCharge(plan.source, start, view, atSeconds);
    this.run = { start, view, charge: sensor.charge ? chargeAt(sensor.charge, atSeconds) : steady };
    this.noteOneOff(this.run, steady.gathering);
  }

  /** As the board's next line begins. Undefined with a perfect source. */
  get charge(): Charge | undefined {
    const { run, plan, state } = this;
    return run && chargeAfter(plan.source, run, state.cursor.line - run.start.line);
  }

  /** Call this once the board's clock has moved to the end of the lines. */
  finish(): void {
    const { charge, plan, state } = this;
    state.sensor = charge
      ? {
          ...state.sensor,
          charge: { ...charge, atSeconds: state.nextLineSeconds },
          lineSeconds: plan.lineSeconds,
        }
      : unknownSensor;
  }

  private noteOneOff({ start, view, charge: { gathering } }: Run, steady: Exposure): void {
    const { plan, state } = this;
    const isOfView = gathering.every((light) => isSameView(light.view, view));
    if (isOfView && hasSameLight(gathering, steady)) return;
    const { line } = start;
    const seconds = exposureSeconds(gathering);
    const { irregular, steadyFromLine } = state.sensor;
    const isPaced =
      isOfView && irregular?.line === line - 1 && isNear(irregular.seconds, seconds, PACED_TOLERANCE);
    const { lines } = plan.source.drive;
    const linesPerTransfer = lines.every(({ transfers }) => transfers) ? 1 : lines.length;
    state.sensor = {
      ...state.sensor,
      irregular: { line, seconds },
      steadyFromLine: isPaced ? steadyFromLine : line + (1 + lagPulses(plan.source)) * linesPerTransfer,
    };
  }
}
