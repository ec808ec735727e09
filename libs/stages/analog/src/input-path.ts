import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { PixelWaveform, Rig, SensorDrive } from '@scantwin/sensor';
import { delayDiagnostics, wholePixelsLate } from './cable-delay';
import { type Fold, foldSampling } from './sampling';
import type { InputNetwork } from './bias-settings';
import type { AnalogSettings } from './settings';

/** How a real sensor's signal gets into the chip. A perfect source has no such path. */
export interface InputPath {
  readonly rig: Rig;
  readonly network: InputNetwork;
  readonly pixelClockHz: number;
  /** The voltage on the reference pin. */
  readonly referenceVolts: number;
  /** For each line of the sequence: the sensor's waveform, and each channel's fold of it. */
  readonly lines: readonly { readonly waveform: PixelWaveform; readonly folds: readonly Fold[] }[];
  /** The whole pixels by which the sensor's signal is late in the chip's count. */
  readonly latePixels: number;
  readonly diagnostics: readonly Diagnostic[];
}

const GAIN_TOLERANCE = 0.02;
const OFFSET_TOLERANCE_VOLTS = 0.02;
const percent = (share: number): string => `${(100 * share).toFixed(0)} %`;

function samplingProblems({ lag, own, before, volts }: Fold): string[] {
  const weightOf = (back: number): number => (back === lag ? own : back === lag + 1 ? before : 0);
  const others = [lag, lag + 1].filter((back) => back !== 0 && Math.abs(weightOf(back)) > GAIN_TOLERANCE);
  return [
    ...(Math.abs(weightOf(0) - 1) > GAIN_TOLERANCE ? [`${percent(weightOf(0))} of its own pixel`] : []),
    ...others.map(
      (back) => `${percent(weightOf(back))} of the pixel ${Math.abs(back)} ${back > 0 ? 'before' : 'after'}`,
    ),
    ...(Math.abs(volts) > OFFSET_TOLERANCE_VOLTS
      ? [`${(1e3 * volts).toFixed(0)} mV of reset feed-through`]
      : []),
  ];
}

function biasDiagnostics({ bias, sampling }: AnalogSettings, network: InputNetwork): Diagnostic[] {
  const clamps = bias.lineClamp !== undefined || bias.bitClamp;
  const isDriven = network.referenceVolts !== undefined;
  const rules: [boolean, string, string][] = [
    [
      network.coupling === 'ac' && !clamps && !bias.ladder,
      'nothing sets the DC level of the AC-coupled inputs',
      'Turn on the line clamp, the bit clamp or the bias resistors',
    ],
    [
      network.coupling === 'dc' && clamps,
      'the input clamp shorts a DC-coupled sensor to the reference',
      'Turn the clamp off',
    ],
    [
      isDriven && bias.reference !== undefined,
      'the board and the chip both drive the reference pin',
      "Power the chip's reference down",
    ],
    [
      !isDriven && !bias.reference && (clamps || sampling.mode === 'hold'),
      'nothing drives the reference pin',
      "Power the chip's reference up",
    ],
  ];
  return rules
    .filter(([isBroken]) => isBroken)
    .map(([, message, advice]) => diagnostic('input-bias', message, { advice, section: bias.section }));
}

export function inputPath(
  settings: AnalogSettings,
  rig: Rig,
  network: InputNetwork,
  drive: SensorDrive,
  pixelClockHz: number,
  readoutPixels = Infinity,
): InputPath {
  const { sampling, channels, bias } = settings;
  const lines = drive.lines.map(({ waveform }) => ({
    waveform,
    folds: channels.map((channel) => foldSampling(sampling, channel, waveform, pixelClockHz)),
  }));
  const diagnostics = biasDiagnostics(settings, network);
  if (sampling.polarity !== rig.sensor.polarity) {
    const message = `the chip expects a signal ${sampling.polarity} with light, and the sensor's is ${rig.sensor.polarity}`;
    diagnostics.push(diagnostic('input-polarity', message, { advice: "Change the chip's input polarity" }));
  }
  const clocked = lines.find((_, index) => drive.lines[index].pixelRate === 1);
  const isSampled = channels.map(
    ({ input, sample, clamp }) =>
      sample && (clamp || sampling.mode === 'hold') && rig.wiring.outputs.includes(input),
  );
  const folds = clocked?.folds.filter((_, index) => isSampled[index]) ?? [];
  const cablePixels = clocked ? wholePixelsLate(sampling, rig, clocked.waveform, folds, pixelClockHz) : 0;
  // A readout that the sensor's clocks start late moves the picture as a cable does.
  const startPixel = drive.lines.find(({ pixelRate }) => pixelRate === 1)?.firstPixel ?? 0;
  const latePixels = cablePixels + Math.max(startPixel, 0);
  diagnostics.push(...delayDiagnostics(sampling, rig, latePixels, readoutPixels));
  clocked?.folds.forEach((fold, index) => {
    const { input } = channels[index];
    const problems = samplingProblems({ ...fold, lag: fold.lag - cablePixels });
    if (problems.length === 0 || !isSampled[index]) return;
    const advice = `The sensor's signal starts ${clocked.waveform.signalStart.toFixed(2)} of a pixel in. End CLAMP just before that and SAMPLE just before the signal ends, with the pixel phase if need be`;
    diagnostics.push(
      diagnostic('sample-timing', `each sample of input ${input} holds ${problems.join(' and ')}`, {
        advice,
        section: sampling.section,
      }),
    );
  });
  return {
    rig,
    network,
    pixelClockHz,
    referenceVolts: network.referenceVolts ?? bias.reference?.volts ?? 0,
    lines,
    latePixels,
    diagnostics,
  };
}
