import type { LinkFormat } from '@scantwin/link';
import { damaged } from './damaged';

const PLANE_BITS = 32;
const MAX_WORD_BITS = 4 * PLANE_BITS;
/** The kernels part a stream into so many rows at most. */
const MAX_WORDS_PER_PIXEL = 3;

/** The receiver takes indices and counts from a format. It comes once for a capture, so this costs the blocks nothing. */
export function checkFormat(format: LinkFormat): LinkFormat {
  const { inputs, wordsPerPixel, streams, lanes, scrambler, marker } = format;
  const check = (name: string, value: number, least: number, most: number): void => {
    if (!(value >= least && value <= most)) throw damaged(`its format has ${value} for ${name}`);
  };
  check('the words in a pixel', wordsPerPixel, 1, MAX_WORDS_PER_PIXEL);
  for (const { rows, lowBit } of streams) {
    check("a stream's rows", rows.length, 1, wordsPerPixel);
    for (const row of rows) check('an input', row, 0, inputs.length - 1);
    check("a code's lowest bit", lowBit, 0, MAX_WORD_BITS - 1);
  }
  for (const { slots } of lanes) {
    check("a lane's slots", slots.length, 0, PLANE_BITS);
    for (const slot of slots) check("a slot's bit", slot, -2, MAX_WORD_BITS - 1);
  }
  if (marker) check("the marker's bit", marker.bit, 0, PLANE_BITS - 1);
  if (scrambler?.lfsr) check("the scrambler's steps", scrambler.lfsr.stepsPerWord, 1, PLANE_BITS);
  return format;
}
