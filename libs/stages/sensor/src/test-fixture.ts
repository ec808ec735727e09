import { workspace } from '@scantwin/kernels';
import {
  type Bit,
  type Cursor,
  type Level,
  type LineProgram,
  linesOf,
  type PinProgram,
  pulsePattern,
  startOfBoard,
  type TimingSettings,
} from '@scantwin/timing';
import { driveSensor, type SensorDrive } from './drive';
import { type Charge, chargesOf, steadyCharge } from './exposure';
import { isPerfectSource, type PerfectSource } from './perfect-source';
import type { Disturbance } from './readout';
import type { Optics, Rig, SensorProfile, Wiring } from './rig';
import type { Scene, View } from './scene';
import { sourceBlock } from './source';

/** The dummy and black pixels, which come before the active ones. */
export const LEAD_PIXELS = 4;

const flawless: SensorProfile = {
  name: 'flawless',
  dummyPixels: 2,
  blackPixels: 2,
  activePixels: 16,
  rows: [{ colour: 'red', lineOffset: 0, responsivity: [1, 0, 0] }],
  taps: 1,
  tapOrder: 'interleaved',
  polarity: 'falling',
  dcVolts: 5,
  saturationVolts: 2,
  voltsPerElectron: 0,
  prnuRms: 0,
  oddEvenImbalance: 0,
  oddEvenOffsetVolts: 0,
  chipPixels: 16,
  chipGainSpread: 0,
  darkVoltsPerSecond: 0,
  dsnuRms: 0,
  readNoiseVoltsRms: 0,
  resetNoiseVoltsRms: 0,
  resetFeedThroughVolts: 0,
  transferEfficiency: 1,
  settlingNs: 1,
  outputDelayNs: 0,
  maxPixelRateHz: 1e6,
  clocksPerPixel: 1,
  minTransferNs: 1000,
};

/** A pin with a level for each of the three SH states, and low in the readout. */
export const gate = (...states: Level[]): PinProgram => ({ states, readout: [{ pixel: 0, level: 0 }] });

/** A clock that is high from one eighth of a pixel to another, and rests in the SH interval. */
export const clock = (start: number, stop: number, rest: Bit = 0): PinProgram => ({
  states: [rest, rest, rest],
  readout: { points: pulsePattern(8, start, stop), pixelsPerCycle: 1 },
});

/** A line that drives the sensor properly: 8 + 92 pixels, or 100 µs. */
export const line = (pins: LineProgram['pins'] = {}, readoutPixels = 92): LineProgram => ({
  intervalPixels: 8,
  statePixels: [2, 4, 2],
  readoutPixels,
  pins: { SH: gate(0, 1, 0), P1: clock(0, 4, 1), P2: clock(4, 8), RS: clock(1, 2), ...pins },
});

/** Changes to a bench on which white gives 1 V/(lx·s) × 10,000 lx × 100 µs = 1 V. */
export interface Bench {
  readonly sensor?: Partial<SensorProfile>;
  readonly optics?: Partial<Optics>;
  readonly wiring?: Partial<Wiring>;
  readonly timing?: Partial<TimingSettings>;
  readonly disturbance?: Partial<Disturbance>;
  readonly scene?: Scene | PerfectSource;
  readonly start?: Partial<Cursor>;
  /** By default, such lines have always run. */
  readonly charge?: Charge;
  readonly seed?: number;
  readonly ideal?: boolean;
}

/** 8,000 active pixels, for statistics. Ten times the rate and 100 times the pixels at a tenth of the light give 1 V. */
export const longBench = (sensor: Partial<SensorProfile>): Bench => ({
  sensor: { ...sensor, activePixels: 8000, maxPixelRateHz: 1e7, minTransferNs: 100 },
  optics: { illuminanceLux: 1000 },
  timing: { pixelClockHz: 1e7, sequence: [line({}, 9992)] },
});

const rigOf = ({ sensor, optics, wiring }: Bench): Rig => ({
  sensor: { ...flawless, ...sensor },
  optics: { illuminanceLux: 1e4, lampColour: [1, 1, 1], fallOff: 0, blurPixelsRms: 0, ...optics },
  wiring: {
    transfer: { pin: 'SH' },
    phi1: { pin: 'P1' },
    phi2: { pin: 'P2' },
    reset: { pin: 'RS' },
    outputs: ['A'],
    outputDelayNs: 0,
    ...wiring,
  },
});

const timingOf = ({ timing }: Bench): TimingSettings => ({
  pixelClockHz: 1e6,
  sequence: [line()],
  ...timing,
});

export const drive = (bench: Bench = {}): SensorDrive => driveSensor(rigOf(bench), timingOf(bench));

/** The readout in volts, by line, output and pixel. */
export function readVolts(bench: Bench = {}, lines = 1): number[][][] {
  const rig = rigOf(bench);
  const settings = {
    rig,
    timing: timingOf(bench),
    drive: drive(bench),
    seed: bench.seed ?? 1,
    ideal: bench.ideal ?? false,
    inputs: rig.wiring.outputs,
    disturbanceAt: () => ({ lamp: 1, darkSignal: 1, spots: [], ...bench.disturbance }),
  };
  const { scene = { kind: 'white' } } = bench;
  const view: View =
    scene.kind === 'page' ? { kind: 'page', pageId: '' } : { kind: scene.kind === 'dark' ? 'dark' : 'white' };
  const cursor = { ...startOfBoard, ...bench.start };
  // The page went in a line ago, so that the first line holds row `pageLine`.
  const start = { ...cursor, pageLine: cursor.pageLine + 1 };
  const charge = bench.charge ?? steadyCharge(settings, start, view, 0);
  const block = sourceBlock(
    settings,
    isPerfectSource(scene)
      ? scene
      : {
          kind: 'sensor',
          charges: chargesOf(settings, { start, view, charge }, 0),
          sceneOf: (seen) => (seen.kind === 'page' ? scene : seen),
        },
    start,
    lines,
    workspace(),
  );
  return linesOf(block).map(({ shape, rows }) =>
    rows.map((row) =>
      Array.from(row.subarray(shape.intervalPixels), (level) => block.zeroVolts + level * block.voltsPerStep),
    ),
  );
}

/** The active pixels of the first output, in one line. */
export const activeVolts = (bench: Bench = {}): number[] =>
  readVolts(bench)[0][0].slice(LEAD_PIXELS, LEAD_PIXELS + rigOf(bench).sensor.activePixels);

/** A page of 8-bit sRGB values. */
export const page = (
  width: number,
  height: number,
  valueAt: (x: number, y: number, colour: number) => number,
): Scene => ({
  kind: 'page',
  page: {
    width,
    height,
    bitsPerChannel: 8,
    readRow: (y, into) => into.forEach((_, n) => (into[n] = valueAt(Math.floor(n / 3), y, n % 3))),
  },
});

/** To the nearest millivolt. The block's own step is 0.03 mV. */
export const millivolts = (volts: readonly number[]): number[] =>
  volts.map((value) => Math.round(1e3 * value) || 0);
