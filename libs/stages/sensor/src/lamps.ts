import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { type Level, periodPixels, readoutShareHigh } from '@scantwin/timing';
import type { Rgb, Rig, Wiring } from './rig';
import type { SensorPins } from './sensor-pins';

const LAMPS = ['lampRed', 'lampGreen', 'lampBlue'] as const;
type Lamp = (typeof LAMPS)[number];

const eachLamp = (value: (lamp: Lamp) => number): Rgb => [value(LAMPS[0]), value(LAMPS[1]), value(LAMPS[2])];

/** A part of a line in which no pulse empties the photosites, and the share of it for which each lamp is lit. */
export interface Span {
  readonly pixels: number;
  readonly lamps: Rgb;
}

function litPixels(pins: SensorPins, lamp: Lamp, from: number, to: number): number {
  const { line } = pins;
  const program = pins.program(lamp);
  if (!program) return to - from;
  // A pattern is not unrolled: it counts by its mean.
  const edgesTo = 'points' in program.readout ? Math.min(to, line.intervalPixels) : to;
  const patternPixels = Math.max(to - Math.max(from, edgesTo), 0);
  return pins
    .stretchesAt(lamp, 1, from, edgesTo)
    .reduce((sum, lit) => sum + lit.to - lit.from, patternPixels * readoutShareHigh(line, program));
}

/**
 * Cuts a line at the end of each shutter pulse. The spans count from `transferEnd`, so the last also has the pixels
 * before that.
 */
export function spansOf(pins: SensorPins, transferEnd: number, shutterEnds: readonly number[]): Span[] {
  const period = periodPixels(pins.line);
  const starts = [transferEnd, ...shutterEnds];
  return starts.map((from, index) => {
    const to = starts[index + 1] ?? period;
    const wrapped = index === shutterEnds.length ? transferEnd : 0;
    const pixels = to - from + wrapped;
    const lit = (lamp: Lamp): number => litPixels(pins, lamp, from, to) + litPixels(pins, lamp, 0, wrapped);
    return { pixels, lamps: eachLamp((lamp) => (pixels > 0 ? lit(lamp) / pixels : 0)) };
  });
}

/** Which lamps are lit while the timing pins rest. */
export const restingLamps = (wiring: Wiring, levels: Readonly<Record<string, Level>>): Rgb =>
  eachLamp((lamp) => {
    const connection = wiring[lamp];
    return !connection || levels[connection.pin] === (connection.inverted ? 0 : 1) ? 1 : 0;
  });

/** Lamps that no line lights. That is no mistake in a grey scan by the light of the others. */
export function unlitLamps({ sensor, wiring }: Rig, pins: readonly SensorPins[]): Diagnostic[] {
  const lit = pins.map((line) => eachLamp((lamp) => litPixels(line, lamp, 0, periodPixels(line.line))));
  const unlit = LAMPS.filter((_, colour) => lit.every((pixels) => pixels[colour] === 0));
  if (unlit.length === LAMPS.length) {
    const message = `none of the lamp pins (${LAMPS.map((lamp) => wiring[lamp]?.pin).join(', ')}) is ever active`;
    return [
      diagnostic('lamp-off', message, { advice: 'Enable those pins, and give them on and off points' }),
    ];
  }
  const seesLight = (pixels: Rgb): boolean =>
    sensor.rows.every(({ responsivity }) =>
      responsivity.some((response, colour) => response * pixels[colour] > 0),
    );
  const isGreyScan = lit.every(
    (pixels) => seesLight(pixels) && pixels.every((n, colour) => n === lit[0][colour]),
  );
  return unlit.map((lamp) =>
    diagnostic(
      'lamp-off',
      `${pins[0].name(lamp)} is never lit, so ${isGreyScan ? 'the scan is grey, by the light of the other lamps' : 'the picture lacks that colour'}`,
      {
        severity: isGreyScan ? 'warning' : 'error',
        advice: 'Enable that pin, and give it on and off points',
      },
    ),
  );
}
