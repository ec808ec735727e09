import type { Board, BoardOptions } from '@scantwin/board';
import type { BoardDescription, Hardware, Limits, TestPlan } from '@scantwin/chips';
import { type Curve, type Finding, flaw, PROFILE, type Reading, reading, series } from '../result';
import { mean, range, slopeOf } from '../statistics';
import { Camera } from './camera';
import { darkNoiseOf } from './dark-noise';
import { EmvaWriter, type FileSink } from './emva';
import { type Point, saturationOf, sweep } from './sweep';
import { sensorsNeeded, uniformityOf } from './uniformity';

const TOLERANCE = 0.05;
/** EMVA 1288 fits the curve up to 70 % of saturation. */
const LINEAR_SHARE = 0.7;
const MAX_LINE_PIXELS = 65535;
const MAX_TIMES = 12;
/** Other sensors' seeds are this far apart, so that `--parts` does not use one twice. */
const SEED_STRIDE = 1_000_003;

export interface Studio {
  readonly plan: TestPlan;
  readonly options: BoardOptions & { readonly seed: number };
  readonly isQuick: boolean;
  readonly emva?: FileSink;
  use<Result>(options: BoardOptions, work: (board: Board) => Promise<Result>): Promise<Result>;
}

/** A flat field, as the standard asks, on the board that was asked for. */
function withCamera<Result>(
  studio: Studio,
  seed: number,
  work: (camera: Camera, longest: number) => Promise<Result>,
  changes: BoardDescription = {},
): Promise<Result> {
  const given = studio.options.board;
  const board = { ...given, ...changes, optics: { ...given?.optics, fallOff: 0, ...changes.optics } };
  return studio.use({ ...studio.options, seed, board }, async (opened) => {
    const camera = await Camera.start(opened, studio.plan);
    return work(camera, Math.max(Math.min(MAX_TIMES, MAX_LINE_PIXELS / (camera.line.periodPixels + 2)), 1));
  });
}

/**
 * Most sensors give more than the chip can take. A divider between the two brings the sensor's saturation into range,
 * and more light makes up for it.
 */
function throughDivider(
  studio: Studio,
  { sensor, optics }: Hardware,
  whiteVolts: number,
  rangeVolts: number,
): Promise<number[]> {
  const share = Math.min((0.7 * rangeVolts) / sensor.saturationVolts, 1);
  const divided = {
    ...sensor,
    saturationVolts: share * sensor.saturationVolts,
    voltsPerElectron: share * sensor.voltsPerElectron,
  };
  // Calibration must find white beyond saturation, or it would raise the gain until the ADC clips first.
  const illuminanceLux = optics.illuminanceLux * Math.max((2 * divided.saturationVolts) / whiteVolts, 1);
  return withCamera(
    studio,
    studio.options.seed,
    async (camera) => {
      const levels = await saturationOf(camera, 1);
      return (await camera.channels()).map(({ lsbPerVolt }, n) => levels[n] / lsbPerVolt / share);
    },
    { sensor: divided, optics: { illuminanceLux } },
  );
}

/** The line need not pass through zero: the dark covers few codes, and their widths bias its variance. */
function fitOf(points: readonly Point[], saturation: number): { lsbPerElectron: number; kept: number } {
  const linear = points.filter(({ signal }) => signal < LINEAR_SHARE * saturation);
  return {
    lsbPerElectron: slopeOf(
      linear.map(({ signal }) => signal),
      linear.map(({ variance }) => variance),
    ),
    kept: mean(linear.map(({ kept }) => kept)),
  };
}

/** The sensor and the chip together, against the sensor's profile. */
export async function photonTransfer(studio: Studio): Promise<{ findings: Finding[]; curves: Curve[] }> {
  const { seed } = studio.options;
  const { camera, channels, points, saturation, darkNoise } = await withCamera(
    studio,
    seed,
    async (camera, longest) => ({
      camera,
      points: await sweep(
        camera,
        longest,
        studio.isQuick,
        studio.emva && new EmvaWriter(camera, studio.emva),
      ),
      saturation: await saturationOf(camera, longest),
      channels: await camera.channels(),
      darkNoise: await darkNoiseOf(camera),
    }),
  );
  const { hardware, planes } = camera;
  const { sensor } = hardware;
  const fits = points.map((list, n) => fitOf(list, saturation[n]));
  const kept = mean(fits.map((fit) => fit.kept));
  const sensors: { prnu: number; dsnu: number }[] = [];
  for (const n of range(sensorsNeeded(sensor, studio.isQuick)))
    sensors.push(await withCamera(studio, (seed + n * SEED_STRIDE) % 2 ** 32, uniformityOf));
  const pooled = (name: 'prnu' | 'dsnu'): number =>
    Math.sqrt(Math.max(mean(sensors.map((each) => each[name])), 0) / kept);
  const whiteVolts = Math.min(...planes.map(({ voltsPerSecond }) => voltsPerSecond)) * points[0][0].seconds;
  const fullWell = await throughDivider(studio, hardware, whiteVolts, studio.plan.fullScaleVolts);

  const finding = (id: string, found: Reading, conditions: string, typ?: number): Finding => {
    // A tolerance that is a percentage of 0 could never be met.
    const limits: Limits = typ
      ? { typ: Number(typ.toPrecision(4)), tolerance: Number((TOLERANCE * typ).toPrecision(3)) }
      : {};
    return {
      ...found,
      id: `photon-transfer.${id}`,
      test: 'photon-transfer',
      conditions,
      section: PROFILE,
      limits,
    };
  };
  const perElectron = fits.map(({ lsbPerElectron }) => lsbPerElectron);
  const many = `${sensor.name}, ${sensors.length} sensor${sensors.length > 1 ? 's' : ''}`;
  return {
    findings: [
      finding('systemGain', flaw('System gain', 'LSB/e⁻', mean(perElectron)), `${sensor.name}, calibrated`),
      finding(
        'conversionGain',
        flaw(
          "System gain over the chip's",
          'µV/e⁻',
          1e6 * mean(perElectron.map((gain, n) => gain / channels[n].lsbPerVolt)),
        ),
        sensor.name,
        1e6 * sensor.voltsPerElectron,
      ),
      finding(
        'systemDarkNoise',
        flaw(
          'Dark noise',
          'e⁻ rms',
          mean(points.map(([{ darkVariance }], n) => Math.sqrt(darkVariance) / perElectron[n])),
        ),
        `${sensor.name}, calibrated`,
      ),
      finding(
        'darkNoise',
        flaw("Dark noise at the chip's input", 'mV rms', 1e3 * darkNoise.volts),
        sensor.name,
        1e3 * darkNoise.expectedVolts,
      ),
      finding(
        'prnu',
        flaw('PRNU', '%', 100 * pooled('prnu')),
        many,
        100 * Math.hypot(sensor.prnuRms, sensor.mosaic?.prnuRms ?? 0),
      ),
      finding('dsnu', flaw('DSNU', 'V/s', pooled('dsnu')), many, sensor.dsnuRms * sensor.darkVoltsPerSecond),
      finding(
        'systemSaturation',
        flaw('Saturation', 'e⁻', mean(saturation.map((level, n) => level / perElectron[n]))),
        `${sensor.name}, calibrated`,
      ),
      finding(
        'saturation',
        reading("Sensor's saturation", 'V', ...fullWell),
        `${sensor.name}, through a divider`,
        sensor.saturationVolts,
      ),
    ],
    curves: curvesOf(camera, points),
  };
}

function curvesOf({ planes }: Camera, points: readonly Point[][]): Curve[] {
  const each = (
    x: (point: Point) => number,
    y: (point: Point) => number,
    style?: 'points',
  ): Curve['series'] =>
    planes.map(({ colour, input }, n) =>
      series(`${colour} on ${input}`, points[n].map(x), points[n].map(y), style),
    );
  return [
    {
      title: 'Photon transfer',
      xLabel: 'signal, LSB',
      yLabel: 'variance above dark, LSB²',
      series: each(
        ({ signal }) => signal,
        ({ variance }) => variance,
        'points',
      ),
    },
    {
      title: 'Response',
      xLabel: 'exposure, ms',
      yLabel: 'signal, LSB',
      series: each(
        ({ seconds }) => 1e3 * seconds,
        ({ signal }) => signal,
      ),
    },
  ];
}
