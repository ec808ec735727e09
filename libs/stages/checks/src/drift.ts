import type { InputFigures } from '@scantwin/analog';
import { asTransient, figuresOf } from './levels';
import type { JudgedLine, Mark } from './line';
import { percent, type Symptom } from './symptom';

// Shading correction takes out any gain and offset that stay. What moves along the page stays in the picture.

/** Of the gain at the top of the page, and of the ADC's range. */
const MAX_GAIN_SHARE = 0.02;
export const MAX_OFFSET_SHARE = 0.02;

export function gainDrift(
  line: JudgedLine,
  { input, lsbPerVolt }: InputFigures,
  top: Mark,
): Symptom | undefined {
  const share = Math.abs(lsbPerVolt - top.lsbPerVolt) / Math.max(top.lsbPerVolt, 1);
  if (share <= MAX_GAIN_SHARE) return undefined;
  return {
    code: 'gain-moves',
    input,
    what: `the gain of input ${input} has moved by ${percent(share)} since the first line, for 100 % of the pixels`,
    ...(line.isLoopActive
      ? {
          cause: 'a white loop that is still running',
          advice: 'Let the loop end on the white lid, or stop it, before the page',
          remedy: 'stop-white-loop',
        }
      : {
          cause: 'a gain that was changed during the page',
          advice: 'Set the gain before the page, and leave it',
          remedy: lsbPerVolt > top.lsbPerVolt ? 'lower-gain' : 'raise-gain',
        }),
  };
}

/** Whether the input's capacitor has yet to bring black to where it will stay. */
export function isBlackSettling(line: JudgedLine, { input, blackLsb }: InputFigures): boolean {
  const { white, dark } = line.rehearse();
  const levels = [white, dark].map((figures) => figuresOf(figures, input).blackLsb);
  const marginLsb = (MAX_OFFSET_SHARE / 4) * line.topLsb;
  return blackLsb < Math.min(...levels) - marginLsb || blackLsb > Math.max(...levels) + marginLsb;
}

/** The set-up stays the same down a page, so it is rehearsed only for the first lines. */
const TOP_LINES = 8;

/** Even a page on which black stands still is then measured from another level than its dark reference. */
function blackFollowsLight(line: JudgedLine, input: string): Symptom | undefined {
  if (line.cursor.pageLine >= TOP_LINES) return undefined;
  const share = line.rehearse().blackSwingLsb[input] / line.topLsb;
  if (share <= MAX_OFFSET_SHARE) return undefined;
  return {
    code: 'offset-moves',
    input,
    what: `black on input ${input} moves by ${percent(share)} of the ADC's range between white and dark, for 100 % of the pixels`,
    cause: 'an input that drains its coupling capacitor faster than the clamp restores it',
    advice: 'Buffer the input, use CDS, or clamp for longer',
    remedy: 'buffer-input',
    // A black loop takes it out in the end, though maybe not before it has shown.
    isTransient: line.isLoopActive,
  };
}

export function offsetDrift(
  line: JudgedLine,
  { input, blackLsb }: InputFigures,
  top: Mark,
): Symptom | undefined {
  const share = Math.abs(blackLsb - top.blackLsb) / line.topLsb;
  if (share <= MAX_OFFSET_SHARE) return blackFollowsLight(line, input);
  const undo = blackLsb > top.blackLsb ? 'lower-offset' : 'raise-offset';
  const symptom: Symptom = {
    code: 'offset-moves',
    input,
    what: `black on input ${input} has moved by ${percent(share)} of the ADC's range since the first line, for 100 % of the pixels`,
    cause: line.isLoopActive
      ? 'a black loop that follows the picture'
      : 'an offset that was changed during the page, or an input level that follows the picture',
    advice:
      "Keep the clamp and the black window on the sensor's black pixels, and set the offset before the page",
    remedy: line.isLoopActive ? 'move-black-window' : undo,
  };
  return top.isSettling ? asTransient(symptom) : symptom;
}
