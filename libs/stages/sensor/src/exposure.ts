import { advance, type Cursor, secondsBetween, type TimingSettings } from '@scantwin/timing';
import type { SensorDrive } from './drive';
import { lagPulses } from './lag';
import type { Rgb, Rig } from './rig';
import { isSameView, type View } from './scene';

/** An interval of board time in which the light on the sensor stays the same. */
export interface Light {
  readonly fromSeconds: number;
  /** A length and not an end, so that an exposure is as exact after a day as it is at power-up. */
  readonly seconds: number;
  readonly view: View;
  /** How many lines had passed since the page was put in. */
  readonly pageLine: number;
  /** The mean brightness of the red, green and blue lamps. 1 is a sound lamp that is always on. */
  readonly lamps: Rgb;
}

/** The light between two pulses that empty the photosites, in order and with no gaps. */
export type Exposure = readonly Light[];

/** The sensor's whole state. It holds no pixels, only the light from which they can be worked out. */
export interface Charge {
  /** The board time at which it is so. */
  readonly atSeconds: number;
  /** Since the last pulse. */
  readonly gathering: Exposure;
  /** What the pulses before took out, newest first, as far back as lag leaves a trace. */
  readonly emptied: readonly Exposure[];
}

export interface ExposureSettings {
  readonly rig: Rig;
  readonly timing: TimingSettings;
  readonly drive: SensorDrive;
  readonly ideal: boolean;
  readonly disturbanceAt?: (line: number) => { readonly lamp: number };
}

/** Lines that follow one another with no pause, in front of one view. `charge` is as the first of them begins. */
export interface Run {
  readonly start: Cursor;
  readonly view: View;
  readonly charge: Charge;
}

/** Past so many changes of light in one exposure, the oldest two count as one. */
export const MAX_LIGHTS = 32;

export const exposureSeconds = (exposure: Exposure): number =>
  exposure.reduce((sum, { seconds }) => sum + seconds, 0);

const isSameLight = (a: Light, b: Light): boolean =>
  isSameView(a.view, b.view) &&
  (a.view.kind !== 'page' || a.pageLine === b.pageLine) &&
  a.lamps.every((level, colour) => level === b.lamps[colour]);

const joined = (first: Light, second: Light): Light => ({
  ...first,
  seconds: first.seconds + second.seconds,
});

/** The charge after more light has fallen. */
export function gather({ gathering, emptied }: Charge, light: Light): Charge {
  const last = gathering.at(-1);
  const lights =
    last && isSameLight(last, light)
      ? [...gathering.slice(0, -1), joined(last, light)]
      : [...gathering, light];
  if (lights.length > MAX_LIGHTS) lights.splice(0, 2, joined(lights[0], lights[1]));
  return { atSeconds: light.fromSeconds + light.seconds, gathering: lights, emptied };
}

/** The charge at an earlier time, for a line that a restart cuts short. */
export function cutShort(charge: Charge, atSeconds: number): Charge {
  const gathering = charge.gathering
    .filter(({ fromSeconds }) => fromSeconds < atSeconds)
    .map((light) => ({ ...light, seconds: Math.min(light.seconds, atSeconds - light.fromSeconds) }));
  return { ...charge, atSeconds, gathering };
}

const emptiedOnce = ({ atSeconds, gathering, emptied }: Charge, depth: number): Charge => ({
  atSeconds,
  gathering: [],
  emptied: [gathering, ...emptied].slice(0, depth),
});

/** After so many lines, nothing is left of the light before them, unless the photosites are never emptied. */
const rememberedLines = (settings: ExposureSettings): number =>
  (lagPulses(settings) + 1) * settings.timing.sequence.length;

/** The charge as each line of the run begins, from its line `first` on. The lines before cost no time. */
export function* chargesOf(settings: ExposureSettings, run: Run, first: number): Generator<Charge, never> {
  const { timing, drive, disturbanceAt } = settings;
  const { start, view } = run;
  const depth = lagPulses(settings);
  const timeAt = (scanPixel: number): number =>
    run.charge.atSeconds + secondsBetween(timing, start.scanPixel, scanPixel);
  const lightOf = ({ line, pageLine }: Cursor, from: number, to: number, [red, green, blue]: Rgb): Light => {
    const lamp = disturbanceAt?.(line).lamp ?? 1;
    return {
      fromSeconds: timeAt(from),
      seconds: secondsBetween(timing, from, to),
      view,
      pageLine,
      lamps: [lamp * red, lamp * green, lamp * blue],
    };
  };

  let { charge } = run;
  let done = Math.max(first - rememberedLines(settings), 0);
  let cursor = advance(timing, start, done);
  if (done > 0)
    charge = gather(charge, lightOf(start, start.scanPixel, cursor.scanPixel, drive.lines[0].spans[0].lamps));
  for (; ; done++) {
    if (done >= first) yield charge;
    const { transfers, spans } = drive.lines[cursor.scanLine % drive.lines.length];
    let pixel = cursor.scanPixel;
    for (const [index, { pixels, lamps }] of spans.entries()) {
      if (index > 0 || transfers) charge = emptiedOnce(charge, depth);
      charge = gather(charge, lightOf(cursor, pixel, pixel + pixels, lamps));
      pixel += pixels;
    }
    cursor = advance(timing, cursor, 1);
  }
}

export const chargeAfter = (settings: ExposureSettings, run: Run, lines: number): Charge =>
  chargesOf(settings, run, lines).next().value;

/** The charge at `start` if lines like those that follow had always run. */
export function steadyCharge(
  settings: ExposureSettings,
  start: Cursor,
  view: View,
  atSeconds: number,
): Charge {
  const { timing } = settings;
  const lines = rememberedLines(settings);
  // These are whole rounds of the sequence, so `scanLine` gives the same place in it.
  const earlier = { ...advance(timing, start, -lines), scanLine: start.scanLine };
  const before = atSeconds - secondsBetween(timing, earlier.scanPixel, start.scanPixel);
  const charge = { atSeconds: before, gathering: [], emptied: [] };
  return { ...chargeAfter(settings, { start: earlier, view, charge }, lines), atSeconds };
}
