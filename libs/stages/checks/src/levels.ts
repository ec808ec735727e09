import type { InputFigures } from '@scantwin/analog';
import type { JudgedLine, Rehearsal } from './line';
import { percent, type Symptom } from './symptom';

// Whether the signal fits the sensor's range and the ADC's, and fills enough of them.

/** Clipping matters from this share of the active pixels, on the lid or in the dark. Less is a few odd pixels. */
const HARMFUL_SHARE = { saturated: 0.02, over: 0.02, under: 0.1 };
/** Where the lid or the dark would clip that much, this share of a page's line is no odd pixel. */
const SEEN_SHARE = 0.002;
/** White must be this far above black: in codes, as a share of the range, and in multiples of the sensor's noise. */
const MIN_SWING = { lsb: 64, share: 1 / 32, noise: 40 };
/** The mean of white lies under its peak, by the lens's fall-off. Under this share of the peak's target, a page is dim. */
const DIM_SHARE = 2 / 3;
/** Where black may lie in the ADC's range. */
const LOWEST_BLACK_SHARE = -0.005;
const HIGHEST_BLACK_SHARE = 0.5;

export const CLIPS = ['saturated', 'over', 'under'] as const;
export type Clip = (typeof CLIPS)[number];

export const CLIP_CODES = {
  saturated: 'sensor-saturated',
  over: 'white-clipped',
  under: 'black-clipped',
} as const;

export const figuresOf = (figures: readonly InputFigures[], input: string): InputFigures =>
  figures.find((other) => other.input === input) as InputFigures;

const shareOf = (figures: InputFigures, clip: Clip): number => figures[clip] / Math.max(figures.pixels, 1);

const clipsIn = (figures: readonly InputFigures[], input: string, clip: Clip): boolean =>
  shareOf(figuresOf(figures, input), clip) >= HARMFUL_SHARE[clip];

/** Whether the set-up itself clips: no page is brighter than the lid, or darker than the dark. */
export const clipsForGood = ({ white, dark }: Rehearsal, input: string, clip: Clip): boolean =>
  clipsIn(white, input, clip) || clipsIn(dark, input, clip);

function causeOf(
  clip: Clip,
  { input, blackLsb, sampledLsbPerVolt }: InputFigures,
  line: JudgedLine,
): Pick<Symptom, 'cause' | 'advice' | 'remedy'> {
  if (clip === 'saturated')
    return {
      cause: 'too long an exposure',
      advice: 'Shorten the line or the time that the lamp is on. A lower gain does not help',
      remedy: 'change-exposure',
    };
  if (clip === 'under')
    return {
      cause: 'too low an offset',
      advice: 'Raise the offset, or calibrate black again after the last change of gain',
      remedy: 'raise-offset',
    };
  // A high gain lifts black too, and no offset helps if white is more than the whole range above black.
  const swingLsb = line.rehearse().whiteVolts[input] * sampledLsbPerVolt;
  return blackLsb > line.topLsb / 4 && swingLsb < line.topLsb
    ? { cause: 'too high an offset', advice: 'Lower the offset, or calibrate black', remedy: 'lower-offset' }
    : {
        cause: 'too high a gain',
        advice: 'Lower the gain, or calibrate white with room for the brightest pixels',
        remedy: 'lower-gain',
      };
}

const WHERE = {
  saturated: 'saturate the sensor',
  over: "clip at the top of the ADC's range",
  under: 'clip at code 0',
};

const TRANSIENT = {
  cause: 'a start or a pause, and it ends by itself',
  advice: 'Let the exposure, the input capacitors and the black loop settle, and discard these lines',
  isTransient: true,
};

export const asTransient = (symptom: Symptom): Symptom => ({ ...symptom, ...TRANSIENT });

function clipping(line: JudgedLine, figures: InputFigures, clip: Clip): Symptom | undefined {
  const { input } = figures;
  const share = shareOf(figures, clip);
  if (share < (line.scene === 'page' ? SEEN_SHARE : HARMFUL_SHARE[clip])) return undefined;
  const what = `${percent(share)} of the pixels of input ${input} ${WHERE[clip]}`;
  const symptom = { code: CLIP_CODES[clip], input, what, ...causeOf(clip, figures, line) };
  const rehearsal = line.rehearse();
  if (!clipsForGood(rehearsal, input, clip))
    return share < HARMFUL_SHARE[clip] ? undefined : asTransient(symptom);
  // The first line in the dark still holds the lid's light, and the other way round.
  return line.scene === 'page' || clipsIn(rehearsal[line.scene], input, clip) ? symptom : undefined;
}

/** A dark page gives little signal too, so the question is what white would give. */
function flatness(line: JudgedLine, figures: InputFigures): Symptom | undefined {
  const { input, sampledLsbPerVolt, lsbPerVolt, after } = figures;
  const minLsb = Math.max(MIN_SWING.lsb, MIN_SWING.share * line.topLsb);
  const minVolts = MIN_SWING.noise * line.sensorNoiseVoltsRms;
  const isEnough = (volts: number, gain = sampledLsbPerVolt): boolean =>
    volts >= minVolts && volts * gain >= minLsb;
  // The mean holds the dark signal as well, which is why it must pass twice over.
  if (line.scene === 'dark' || line.isBlank || isEnough(after.meanVolts / 2)) return undefined;
  const whiteVolts = line.rehearse().whiteVolts[input];
  if (isEnough(whiteVolts)) return undefined;
  const when = line.turns > 1 ? ` in line ${line.turn + 1} of each ${line.turns}` : '';
  const swing = percent((whiteVolts * sampledLsbPerVolt) / line.topLsb);
  const what = `100 % of the pixels of input ${input} are flat${when}: white is ${swing} of the ADC's range above black`;
  const symptom = { code: 'no-signal', input, what } as const;
  if (isEnough(whiteVolts, lsbPerVolt))
    return {
      ...symptom,
      cause: 'the sampling',
      advice: 'Check the sample points and the input polarity',
      remedy: 'move-sample',
    };
  return whiteVolts < minVolts
    ? {
        ...symptom,
        cause: 'too short an exposure, or none',
        advice: "Check this colour's lamp, the transfer pulse and the shift clocks",
        remedy: 'change-exposure',
      }
    : {
        ...symptom,
        cause: 'too low a gain',
        advice: 'Raise the gain, and check that the channel is powered',
        remedy: 'raise-gain',
      };
}

function raisedBlack(line: JudgedLine, { input, blackLsb }: InputFigures): Symptom | undefined {
  const highestLsb = HIGHEST_BLACK_SHARE * line.topLsb;
  if (blackLsb <= highestLsb) return undefined;
  const symptom: Symptom = {
    code: 'black-too-high',
    input,
    what: `100 % of the pixels of input ${input} are lifted: black is at ${percent(blackLsb / line.topLsb)} of the ADC's range`,
    cause: 'too high an offset',
    advice: 'Lower the offset, or calibrate black',
    remedy: 'lower-offset',
  };
  return figuresOf(line.rehearse().dark, input).blackLsb > highestLsb ? symptom : asTransient(symptom);
}

/** A page with no black on it suffers too: the level that all its pixels are measured from is lost. */
function sunkenBlack(line: JudgedLine, { input, lowestBlackLsb }: InputFigures): Symptom | undefined {
  const lowestLsb = LOWEST_BLACK_SHARE * line.topLsb;
  if (line.scene !== 'page' || lowestBlackLsb >= lowestLsb) return undefined;
  const dark = figuresOf(line.rehearse().dark, input);
  const share = shareOf(dark, 'under');
  if (dark.lowestBlackLsb >= lowestLsb || share < HARMFUL_SHARE.under) return undefined;
  const what = `${percent(share)} of the pixels of input ${input} ${WHERE.under} wherever it is black`;
  return { code: CLIP_CODES.under, input, what, ...causeOf('under', dark, line) };
}

/** In signal order, so that a cause comes before what follows from it. */
export const levelSymptoms = (line: JudgedLine, figures: InputFigures): Symptom[] =>
  [
    clipping(line, figures, 'saturated'),
    flatness(line, figures),
    raisedBlack(line, figures),
    clipping(line, figures, 'over'),
    sunkenBlack(line, figures) ?? clipping(line, figures, 'under'),
  ].filter((symptom) => symptom !== undefined);

/** The first input whose white is far under the code that the host asked a white loop for, in words. */
export function dimInput(line: JudgedLine, targetLsb: number): string | undefined {
  if (line.isBlank) return undefined;
  const { whiteVolts } = line.rehearse();
  for (const { input, sampledLsbPerVolt, blackLsb } of line.figures) {
    const share = (whiteVolts[input] * sampledLsbPerVolt) / (targetLsb - Math.max(blackLsb, 0));
    if (share > 0 && share < DIM_SHARE) return `white on input ${input} is ${percent(share)} of its target`;
  }
  return undefined;
}

export const unconvertedSymptom = (input: string): Symptom => ({
  code: 'no-signal',
  input,
  what: `100 % of the pixels of input ${input} are lost: the sensor drives it, and the chip does not convert it`,
  cause: "the chip's channel mode",
  advice: 'Select every input that the sensor is wired to',
});
