import { RunError } from '@scantwin/diagnostics';
import { activeSpan, type SensorProfile } from '@scantwin/sensor';
import { readingOf } from '../assumptions';
import { type CalibrationReport, type FirmwarePort, readoutPixelsFor } from '../firmware';
import type { Hardware } from '../hardware';
import type { HostTiming } from '../host-timing';
import { assumptions } from './assumptions';
import { INPUT, partsOf } from './context';
import * as figures from './figures';
import { CFA_LINES, offsetSteps, type Pair, PAIRS, type Values } from './registers';

const BLACK_LEVEL = 24;
/** The brightest pixel of the white reference. The rest of the range is for noise. */
const WHITE_LEVEL = 970;
// Every count of lines is even, so that the firmware knows which CFA line comes next.
const LOOP_LINES = 40;
const MEASURED_LINES = 4;
/** The first round cannot know the PGA's own error. */
const BALANCE_ROUNDS = 2;

/** A pair for each colour of filter, and its pattern. A tile that the CFA registers cannot hold gets one pair. */
function cfaPlan({ mosaic }: SensorProfile): { names: string[]; patterns: Pair[][] } {
  const names = [...new Set(mosaic?.lines.join(''))];
  if (!mosaic || names.length > PAIRS.length || mosaic.lines.length > CFA_LINES.length)
    return { names: [INPUT], patterns: [[0], [0]] };
  const { lines } = mosaic;
  return {
    names,
    patterns: CFA_LINES.map((line) =>
      [...lines[line % lines.length]].map((letter) => PAIRS[names.indexOf(letter)]),
    ),
  };
}

function lineTiming(hardware: Hardware): Partial<HostTiming> & Pick<HostTiming, 'intervalPixels'> {
  const { sensor, clock, wiring } = hardware;
  const leadPixels = activeSpan(sensor).from;
  const blackFrom = Math.max(leadPixels - figures.MIN_BLKCLP_CLOCKS - 2, 0);
  const toPixels = (ns: number): number => ns * 1e-9 * clock.hz;
  const lateNs =
    sensor.outputDelayNs + wiring.outputDelayNs + (wiring.phi1.delayNs ?? 0) - partsOf(hardware).clockDelayNs;
  // The signal is to arrive just after CLAMP has ended.
  const shiftEdge = figures.PULSE_CLOCKS + 0.02 + toPixels(1e9 * figures.APERTURE_SECONDS - lateNs);
  return {
    intervalPixels: 4 * Math.ceil(toPixels(sensor.minTransferNs) / 2 + 1),
    clampFrom: sensor.dummyPixels,
    clampTo: Math.max(blackFrom, Math.min(sensor.dummyPixels + 8, leadPixels)),
    blackFrom,
    blackTo: blackFrom + figures.MIN_BLKCLP_CLOCKS,
    bolFrom: leadPixels,
    bolTo: leadPixels + sensor.activePixels,
    shiftEdge: Math.min(Math.max(shiftEdge, 0.2), 0.8),
    shpStop: 0.4,
    shdStop: 0.93,
  };
}

export async function bringUp(port: FirmwarePort<Values>): Promise<void> {
  const { sensor } = port.hardware;
  const timing = lineTiming(port.hardware);
  const { patterns } = cfaPlan(sensor);
  const startsOnLine0 = readingOf(assumptions, 'firstCfaLine', port.hardware) === 'line0';
  const cfa = (startsOnLine0 ? patterns : patterns.toReversed()).flatMap((pattern, line) => [
    ...pattern.map((pair, pixel) => [`line${line}Pixel${pixel}`, pair]),
    [`line${line}Length`, pattern.length],
  ]);
  // The sensor's rows and the chip's CFA lines must start together.
  await port.line(0);
  await port.pulse('RESET');
  await port.write({
    ...(Object.fromEntries(cfa) as Partial<Values>),
    blackLevel: BLACK_LEVEL,
    overrideEdge: partsOf(port.hardware).sampleOverride ? 'falling' : 'rising',
  });
  await port.timing(timing);
  await port.line(timing.intervalPixels + readoutPixelsFor(sensor));
}

/** The highest code of each pair on the active pixels. */
async function peaksOf(port: FirmwarePort<Values>, patterns: readonly Pair[][]): Promise<number[]> {
  const { sensor } = port.hardware;
  const peaks = PAIRS.map(() => 0);
  for (let line = 0; line < MEASURED_LINES; line++) {
    const codes = (await port.meanLine(1))[INPUT].subarray(activeSpan(sensor).from);
    const pattern = patterns[line % patterns.length];
    for (let pixel = 0; pixel < sensor.activePixels; pixel++) {
      const pair = pattern[pixel % pattern.length];
      peaks[pair] = Math.max(peaks[pair], codes[pixel]);
    }
  }
  return peaks;
}

/** The chip's loop sets black. White balance is the host's work: it brings each colour of the white reference to one level. */
export async function calibrate(
  port: FirmwarePort<Values>,
  keepsLoopOn: boolean,
): Promise<CalibrationReport> {
  const { names, patterns } = cfaPlan(port.hardware.sensor);
  let codes = names.map(() => 0);
  await port.show('white');
  await port.converge(LOOP_LINES);
  await port.write({ integration: 8 });
  for (let round = 0; round < BALANCE_ROUNDS; round++) {
    const peaks = await peaksOf(port, patterns);
    codes = codes.map((code, pair) => {
      if (code === 0 && peaks[pair] >= figures.CODES - 1)
        throw new RunError(`white clips on ${names[pair]} at 0 dB: the sensor needs less light`);
      const wantedDb = 20 * Math.log10((WHITE_LEVEL - BLACK_LEVEL) / Math.max(peaks[pair] - BLACK_LEVEL, 1));
      return Math.min(Math.max(code + Math.round(wantedDb / figures.GAIN_STEP_DB), 0), figures.TOP_GAIN_CODE);
    });
    await port.write(Object.fromEntries(codes.map((code, pair) => [`gain${pair}`, code])));
  }
  await port.converge(LOOP_LINES);
  await port.write(keepsLoopOn ? { integration: 16 } : { autoBlack: false });

  const report: Record<string, Record<string, number>> = {};
  for (const pair of PAIRS.slice(0, names.length)) {
    const pgaCode = await port.read(`gain${pair}`);
    const dacSteps = offsetSteps(await port.read(`offset${pair}`), port.hardware);
    report[names[pair]] = { pair, gain: figures.pgaGain(pgaCode), pgaCode, dacSteps };
  }
  return report;
}
