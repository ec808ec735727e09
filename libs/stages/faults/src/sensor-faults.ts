import { RandomSource } from '@scantwin/kernels';
import type { Disturbance, Spot } from '@scantwin/sensor';
import type { ArmedFault, Fault } from './catalogue';

const ROOM_CELSIUS = 25;
const DOUBLING_CELSIUS = 8;

type Filled = Required<Fault>;

function spotsOf({ fault, serial }: ArmedFault, seed: number, activePixels: number): Spot[] {
  if (fault.kind !== 'dead-pixels' && fault.kind !== 'hot-pixels' && fault.kind !== 'dust') return [];
  const filled = fault as Extract<Filled, { kind: typeof fault.kind }>;
  const random = new RandomSource(seed, `fault ${serial}`);
  return Array.from({ length: filled.count }, (_, index) => ({
    pixel: (index === 0 ? fault.pixel : undefined) ?? Math.floor(random.uniform(0, activePixels, index)),
    width: filled.kind === 'dust' ? filled.width : 1,
    light: filled.kind === 'dust' ? filled.level : filled.kind === 'dead-pixels' ? 0 : 1,
    voltsPerSecond: filled.kind === 'hot-pixels' ? filled.voltsPerSecond : 0,
  }));
}

/** The lamp's brightness for the exposure of one line, `seconds` after the fault began. */
function lampFactor(fault: Filled, seconds: number, lineSeconds: number): number {
  if (fault.kind === 'lamp-failure') return fault.level;
  if (fault.kind === 'lamp-warm-up') return 1 - (1 - fault.level) * Math.exp(-seconds / fault.seconds);
  if (fault.kind !== 'lamp-flicker') return 1;
  // The exposure averages the swing over a line.
  const half = Math.PI * fault.hz * lineSeconds;
  return (
    1 + fault.depth * Math.sin(2 * Math.PI * fault.hz * seconds) * (half === 0 ? 1 : Math.sin(half) / half)
  );
}

/** What the faults that are active do to the lamp and the sensor, line by line. */
export function sensorDisturbance(
  faults: readonly ArmedFault[],
  seed: number,
  activePixels: number,
  lineSeconds: number,
): (line: number) => Disturbance {
  const spots = faults.flatMap((armed) => spotsOf(armed, seed, activePixels));
  const celsius = faults.reduce(
    (so, { fault }) => (fault.kind === 'temperature' ? (fault.celsius ?? so) : so),
    ROOM_CELSIUS,
  );
  const darkSignal = Math.exp((Math.LN2 * (celsius - ROOM_CELSIUS)) / DOUBLING_CELSIUS);
  return (line) => ({
    lamp: faults.reduce(
      (level, { fault, from }) =>
        level * lampFactor(fault as Filled, (line - from) * lineSeconds, lineSeconds),
      1,
    ),
    darkSignal,
    spots,
  });
}
