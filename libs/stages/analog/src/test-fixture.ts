import { workspace } from '@scantwin/kernels';
import {
  type PixelWaveform,
  type SensorDrive,
  type SensorProfile,
  sensorProfiles,
  standardOptics,
} from '@scantwin/sensor';
import { linesOf, startOfBoard } from '@scantwin/timing';
import type { AnalogState } from './bias';
import type { BiasSettings, InputNetwork } from './bias-settings';
import { convertBlock } from './convert';
import { type InputPath, inputPath } from './input-path';
import type { AdcSettings, AnalogSettings, ChannelSettings, GainStep, SamplingSettings } from './settings';

/** Changes to a flawless front end that does CDS at 1 MHz, on inputs that rest at 2 V behind 1 µF. */
export interface Bench {
  readonly sampling?: Partial<SamplingSettings>;
  readonly bias?: Partial<BiasSettings>;
  readonly adc?: Partial<AdcSettings>;
  /** The inputs are named A, B, C and D. */
  readonly channels?: readonly Partial<ChannelSettings>[];
  readonly network?: Partial<InputNetwork>;
  readonly sensor?: Partial<SensorProfile>;
  readonly waveform?: Partial<PixelWaveform>;
  readonly ideal?: boolean;
  readonly isPerfectSource?: boolean;
  readonly readoutPixels?: number;
}

/** 100 µs. */
export const LINE = { intervalPixels: 10, readoutPixels: 90 };

/** 10 LSB a millivolt, and black at 10,000. */
export const gain = (changes: Partial<GainStep> = {}): GainStep => ({
  lsbPerVolt: 1e4,
  offsetLsb: 1e4,
  noiseLsbRms: 0,
  digitalOffsetLsb: 0,
  ...changes,
});
export const steadyGain = (changes: Partial<GainStep> = {}): Pick<ChannelSettings, 'gains'> => ({
  gains: [[{ fromPixel: 0, steps: [gain(changes)] }]],
});

export function frontEnd(bench: Bench = {}): { settings: AnalogSettings; path: InputPath } {
  const settings: AnalogSettings = {
    seed: 1,
    ideal: bench.ideal ?? false,
    sampling: {
      mode: 'cds',
      polarity: 'falling',
      acquisitionSeconds: 1e-12,
      section: '1',
      ...bench.sampling,
    },
    bias: {
      supplyVolts: 5,
      powerUpVolts: 2,
      reference: { volts: 2, ohms: 0 },
      switchOhms: 100,
      bitClamp: false,
      switchedFarads: 0,
      leakageAmps: 0,
      bufferTwistLsb: 0,
      section: '2',
      ...bench.bias,
    },
    channels: (bench.channels ?? [{}]).map((changes, index) => ({
      input: 'ABCD'[index],
      clamp: { start: 0.3, stop: 0.4 },
      sample: { start: 0.7, stop: 0.9 },
      ...steadyGain(),
      ...changes,
    })),
    adc: { bits: 16, crosstalk: 0, bowLsb: 0, twistLsb: 0, thresholdJitterLsb: 0, ...bench.adc },
  };
  const rig = {
    sensor: {
      ...sensorProfiles['mono-ccd'],
      polarity: 'falling' as const,
      dcVolts: 3,
      resetNoiseVoltsRms: 0,
      ...bench.sensor,
    },
    optics: standardOptics,
    wiring: { transfer: { pin: 'SH' }, phi1: { pin: 'P1' }, outputs: ['A', 'B', 'C', 'D'], outputDelayNs: 0 },
  };
  const network: InputNetwork = { coupling: 'ac', capacitorFarads: 1e-6, sourceOhms: 0, ...bench.network };
  const waveform = {
    signalStart: 0.5,
    reset: { start: 0.1, end: 0.2 },
    timeConstant: 1e-6,
    feedThroughVolts: 0,
    ...bench.waveform,
  };
  // The front end reads nothing else of the sensor's drive.
  const drive = { lines: [{ waveform, pixelRate: 1 }] } as unknown as SensorDrive;
  return { settings, path: inputPath(settings, rig, network, drive, 1e6) };
}

interface Converted {
  /** The readout, by line, channel and pixel. */
  readonly codes: number[][][];
  readonly state: AnalogState;
  readonly findings: string[];
}

/** Converts a signal given in volts towards white. Pixels count from the end of the SH interval. */
export function convert(
  bench: Bench,
  voltsAt: (pixel: number, channel: number) => number,
  lineCount = 1,
): Converted {
  const { settings, path } = frontEnd(bench);
  const shape = { ...LINE, readoutPixels: bench.readoutPixels ?? LINE.readoutPixels };
  const period = shape.intervalPixels + shape.readoutPixels;
  const channels = settings.channels.length;
  const [zeroVolts, voltsPerStep] = [-0.5, 1e-4];
  const values = new Uint16Array(lineCount * channels * period).map((_, n) =>
    Math.round(
      (voltsAt((n % period) - shape.intervalPixels, Math.floor(n / period) % channels) - zeroVolts) /
        voltsPerStep,
    ),
  );
  const lines = Array.from({ length: lineCount }, () => shape);
  const analog = { start: startOfBoard, lines, channels, values, zeroVolts, voltsPerStep };
  const { block, state, figures } = convertBlock(
    settings,
    bench.isPerfectSource ? undefined : path,
    {},
    analog,
    workspace(),
  );
  return {
    codes: linesOf(block).map(({ rows }) => rows.map((row) => [...row.subarray(shape.intervalPixels)])),
    state,
    findings: [
      ...new Set(
        figures
          .flat()
          .flatMap(({ biasProblems }) => biasProblems.map(({ code, message }) => `${code}: ${message}`)),
      ),
    ],
  };
}
