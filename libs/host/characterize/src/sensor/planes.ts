import { type Hardware, positionOfName } from '@scantwin/chips';
import { outputsOf } from '@scantwin/sensor';
import { range } from '../statistics';

/** Pixels of one colour that share an input and a gain. */
export interface Plane {
  readonly colour: string;
  readonly input: string;
  /** Which lines have this colour: those whose number, modulo the sensor's turns, is this. */
  readonly turn: number;
  readonly first: number;
  readonly stride: number;
  readonly count: number;
  /** At the sensor's output, from white paper. */
  readonly voltsPerSecond: number;
}

const LAMPS = ['red', 'green', 'blue'];

/** Lines repeat their colours after this many. */
export const turnsOf = ({ sensor, wiring }: Hardware): number =>
  sensor.mosaic?.lines.length ?? (wiring.lampRed ? LAMPS.length : 1);

export function planesOf({ sensor, wiring, optics }: Hardware): Plane[] {
  const { mosaic } = sensor;
  const first = sensor.dummyPixels + sensor.blackPixels;
  return outputsOf(sensor).flatMap(({ row, pixels }, output) => {
    // Of several chips, the first is measured.
    if (positionOfName(wiring.outputs[output]) > 0) return [];
    const { colour, responsivity } = sensor.rows[row];
    const seen = (shares: readonly number[]): number =>
      shares.reduce(
        (sum, share, band) =>
          sum + share * responsivity[band] * optics.lampColour[band] * optics.illuminanceLux,
        0,
      );
    const whole = { input: wiring.outputs[output], turn: 0, first, stride: 1, count: pixels };
    if (mosaic)
      return mosaic.lines.flatMap((filters, turn) =>
        [...filters].map((letter, place) => ({
          ...whole,
          colour: letter,
          turn,
          first: first + place,
          stride: filters.length,
          count: Math.floor(pixels / filters.length),
          voltsPerSecond: seen(mosaic.filters[letter]),
        })),
      );
    if (wiring.lampRed)
      return LAMPS.map((lamp, turn) => ({
        ...whole,
        colour: lamp,
        turn,
        voltsPerSecond: seen(range(3).map((band) => Number(band === turn))),
      }));
    return [{ ...whole, colour, voltsPerSecond: seen([1, 1, 1]) }];
  });
}
