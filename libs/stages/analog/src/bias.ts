import { levelAt, type PixelWaveform } from '@scantwin/sensor';
import { type LineShape, periodPixels } from '@scantwin/timing';
import type { InputNetwork } from './bias-settings';
import type { InputPath } from './input-path';
import type { AnalogSettings, ChannelSettings, Pulse } from './settings';

/** One AC-coupled input between lines. */
export interface InputState {
  /** The pin's voltage when the sensor gives no signal. The coupling capacitor holds it. */
  readonly restVolts: number;
  /** The last line's mean signal, for lines that pass unsimulated. */
  readonly meanVolts: number;
}

/** By input name. An input that is missing is as power-up left it. */
export type AnalogState = Readonly<Record<string, InputState>>;

export const initialAnalogState: AnalogState = {};

/** The protection diodes hold a pin within this of the rails. */
const DIODE_VOLTS = 0.3;

export interface LineSignal {
  readonly meanVolts: number;
  /** The mean over the pixels that the line clamp closes on. */
  readonly clampedVolts: number;
}

/** The pin's rest level at the start and the end of one line, and the reference that it is compared with. */
export interface LineBias {
  readonly startVolts: number;
  readonly endVolts: number;
  readonly referenceVolts: number;
}

export const lightSign = (polarity: 'falling' | 'rising'): number => (polarity === 'rising' ? 1 : -1);

/** The sensor's output drags a fresh capacitor's far side up until the diode or a protection switch conducts. */
const restVoltsOf = (state: AnalogState, input: string, { bias }: AnalogSettings): number =>
  state[input]?.restVolts ?? bias.powerUpVolts ?? bias.supplyVolts + DIODE_VOLTS;

const WHOLE_PIXEL: Pulse = { start: 0, stop: 1 };

/** The output's level is `volts` + `share` × the pixels' signal. */
interface ClampedLevel {
  readonly volts: number;
  readonly share: number;
}

const clampedLevels = new WeakMap<PixelWaveform, Map<number, ClampedLevel>>();

/** What a gated clamp sees as its pulse ends. It is slow to work out, and the same in every line. */
function clampedLevel(waveform: PixelWaveform, { stop }: Pulse): ClampedLevel {
  let known = clampedLevels.get(waveform);
  if (!known) clampedLevels.set(waveform, (known = new Map<number, ClampedLevel>()));
  let level = known.get(stop);
  if (!level) {
    const { volts, weights } = levelAt(waveform, stop);
    known.set(stop, (level = { volts, share: [...weights.values()].reduce((sum, weight) => sum + weight) }));
  }
  return level;
}

/** One line in the life of a coupling capacitor: the clamp pulls it towards the reference, then it droops. */
export function biasLine(
  settings: AnalogSettings,
  path: InputPath,
  channel: ChannelSettings,
  state: AnalogState,
  line: LineShape,
  signal: LineSignal,
): LineBias {
  const { bias } = settings;
  const { network, rig, pixelClockHz } = path;
  const sign = lightSign(rig.sensor.polarity);
  const switchedSiemens = bias.switchedFarads * pixelClockHz;
  let volts = network.coupling === 'dc' ? rig.sensor.dcVolts : restVoltsOf(state, channel.input, settings);
  // The charge that the sampling capacitor hands on flows out through the reference's own resistance.
  const referenceOhms = network.referenceVolts === undefined ? (bias.reference?.ohms ?? 0) : 0;
  const referenceVolts =
    path.referenceVolts +
    (volts + sign * signal.meanVolts - path.referenceVolts) * switchedSiemens * referenceOhms;
  if (network.coupling === 'dc') return { startVolts: volts, endVolts: volts, referenceVolts };

  const settle = (targetVolts: number, siemens: number, pixels: number): void => {
    volts =
      targetVolts +
      (volts - targetVolts) * Math.exp((-siemens * pixels) / pixelClockHz / network.capacitorFarads);
  };
  const clamp = (pulse: Pulse | undefined, pixels: number, signalVolts: number): void => {
    if (!pulse || pixels <= 0) return;
    const { waveform } = path.lines[0];
    // Ungated, the switch sees the whole pixel, and so the reset feed-through; gated, the level as its pulse ends.
    const point = pulse === WHOLE_PIXEL ? undefined : clampedLevel(waveform, pulse);
    const resetShare = waveform.reset ? waveform.reset.end - waveform.reset.start : 0;
    const seenVolts = point
      ? point.volts + signalVolts * point.share
      : signalVolts * (waveform.reset ? 0.5 : 1) - waveform.feedThroughVolts * resetShare;
    settle(
      path.referenceVolts - sign * seenVolts,
      (pulse.stop - pulse.start) / (bias.switchOhms + network.sourceOhms),
      pixels,
    );
  };
  if (bias.lineClamp) {
    const { fromPixel, toPixel, gate } = bias.lineClamp;
    clamp(
      gate ? channel[gate] : WHOLE_PIXEL,
      Math.min(toPixel, line.readoutPixels) - fromPixel,
      signal.clampedVolts,
    );
  }
  if (bias.bitClamp) {
    clamp(channel.clamp, line.readoutPixels, signal.meanVolts);
    return { startVolts: volts, endVolts: volts, referenceVolts };
  }

  const startVolts = volts;
  const pixels = periodPixels(line);
  if (bias.ladder) settle(bias.ladder.volts - sign * signal.meanVolts, 1 / bias.ladder.ohms, pixels);
  settle(referenceVolts - sign * signal.meanVolts, switchedSiemens, pixels);
  volts += (bias.leakageAmps * pixels) / pixelClockHz / network.capacitorFarads;
  return {
    startVolts,
    endVolts: Math.min(Math.max(volts, -DIODE_VOLTS), bias.supplyVolts + DIODE_VOLTS),
    referenceVolts,
  };
}

/** The state after `lines` lines that nobody looks at, each taken to be like the last one seen. */
export function coast(
  settings: AnalogSettings,
  path: InputPath,
  state: AnalogState,
  line: LineShape,
  lines: number,
): AnalogState {
  const next = { ...state };
  for (const channel of settings.channels) {
    const meanVolts = state[channel.input]?.meanVolts ?? 0;
    const after = (restVolts: number): number =>
      biasLine(settings, path, channel, { [channel.input]: { restVolts, meanVolts } }, line, {
        meanVolts,
        clampedVolts: 0,
      }).endVolts;
    // A line takes v to keep·v + add, so any number of them is a geometric series.
    const keep = after(2) - after(1);
    const add = after(1) - keep;
    const start = restVoltsOf(state, channel.input, settings);
    const end =
      1 - keep < 1e-12
        ? start + add * lines
        : add / (1 - keep) + (start - add / (1 - keep)) * Math.exp(lines * Math.log(Math.max(keep, 1e-300)));
    next[channel.input] = {
      meanVolts,
      restVolts: Math.min(Math.max(end, -DIODE_VOLTS), settings.bias.supplyVolts + DIODE_VOLTS),
    };
  }
  return next;
}

/** The state after a time with no lines, in which only what is always connected pulls on the inputs. */
export function idle(
  settings: AnalogSettings,
  network: InputNetwork,
  state: AnalogState,
  seconds: number,
): AnalogState {
  const { ladder } = settings.bias;
  if (!ladder || network.coupling === 'dc') return state;
  const left = Math.exp(-seconds / ladder.ohms / network.capacitorFarads);
  const settled = settings.channels.map(
    ({ input }) =>
      [
        input,
        {
          restVolts: ladder.volts + (restVoltsOf(state, input, settings) - ladder.volts) * left,
          meanVolts: 0,
        },
      ] as const,
  );
  return { ...state, ...Object.fromEntries(settled) };
}
