import type { Mosaic } from '@scantwin/sensor';
import { assumedText } from '../assumptions';
import type { Subject } from '../chip';
import { errorInScan } from '../subject';
import { assumptions } from './assumptions';
import { hasLineStart, isLineOut, patternsOf, stopsWithBol } from './cfa';
import { CLEAR_DB, cureForSharing, misplacedGains, sharedPair, unevenColour } from './cfa-fit';
import { type Context, litPixelsOf, type Rule, windowOf } from './context';
import { GAIN_STEP_DB } from './figures';
import { CFA_LINES, CFA_PIXELS, PAIRS, type Values } from './registers';

const setup = { when: true, code: 'cfa-setup', section: 'Color Filter Array (CFA) Configuration' } as const;
const HOLD_BOL = 'Hold BOL high over the active pixels, and low between lines';
const CHECK_PATTERN =
  'Check 0x08 to 0x0A, where pixel 0 is in the lowest bits and a length is stored less one, and where BOL rises. 0x08 serves the first line after a reset';
const COUNT_LINES =
  'The chip is a line out: RESET came after an odd number of lines, or an odd number had no BOL. Stop the lines for a reset, and leave BOL out of an even number';

/** While the pairs in use are all alike, it does not matter where they fall. */
const pairsDiffer = (r: Values): boolean =>
  new Set(
    patternsOf(r).flatMap((pattern) => pattern.map((pair) => `${r[`gain${pair}`]} ${r[`offset${pair}`]}`)),
  ).size > 1;

/** Places beyond a pattern's length are free to hold anything, so only a pair with a gain of its own shows intent. */
function unusedGainRules(context: Context, mosaic: Mosaic | undefined, subject?: Subject): Rule[] {
  const { r } = context;
  const usedGains = patternsOf(r).flatMap((pattern) => pattern.map((pair) => r[`gain${pair}`]));
  const lacksPair = mosaic !== undefined && sharedPair(context, mosaic) !== undefined;
  const unused = PAIRS.filter((pair) => r[`gain${pair}`] !== 0 && !usedGains.includes(r[`gain${pair}`]));
  return unused.flatMap((pair): Rule[] => {
    const isMissed =
      lacksPair && usedGains.some((code) => GAIN_STEP_DB * Math.abs(code - r[`gain${pair}`]) > CLEAR_DB);
    const line = CFA_LINES.find((n) => CFA_PIXELS.some((pixel) => r[`line${n}Pixel${pixel}`] === pair));
    if (pair !== 0 && line !== undefined)
      return [
        {
          ...setup,
          severity: isMissed ? 'error' : 'warning',
          field: `line${line}Length`,
          message: `gain${pair} is never used: CFA line ${line} names it only beyond its length of ${r[`line${line}Length`]}`,
          advice: "Write each line's length, less one, to 0x0A",
        },
      ];
    return [
      {
        ...setup,
        when: isMissed && errorInScan(subject) === 'error',
        severity: 'error',
        field: `gain${pair}`,
        message: `gain${pair} is never used: the CFA pattern does not name it, and gives one pair to two colours`,
        advice: CHECK_PATTERN,
      },
    ];
  });
}

function mosaicRules(context: Context, mosaic: Mosaic, subject?: Subject): Rule[] {
  const tile = mosaic.lines.join(' over ');
  const advice = isLineOut(context) ? COUNT_LINES : CHECK_PATTERN;
  const assumedBy = (cure: string): string | undefined =>
    cure.includes('swapped')
      ? assumedText(assumptions, 'firstCfaLine', context.conditions.hardware)
      : undefined;
  const clash = sharedPair(context, mosaic);
  if (clash) {
    const cure = cureForSharing(context, mosaic);
    const message = `the CFA pattern is not the sensor's (${tile}): ${clash}`;
    // A host may share a pair on purpose, but not in a pattern that fits once it is moved.
    if (cure) {
      const severity = pairsDiffer(context.r) ? 'error' : 'warning';
      return [
        {
          ...setup,
          severity,
          message: `${message}. It would fit if ${cure}`,
          advice,
          assumed: assumedBy(cure),
        },
      ];
    }
    const uneven = unevenColour(context, mosaic);
    return uneven
      ? [{ ...setup, severity: 'error', message: `${message}, and ${uneven} gets two gains`, advice }]
      : [{ ...setup, message, advice }];
  }
  const gains = misplacedGains(context, mosaic);
  if (!gains) return [];
  const message = `the CFA pattern seems to put the gains on the wrong filters (${tile}): they leave white ${gains.spreadDb.toFixed(1)} dB out of balance, and would leave ${gains.curedDb.toFixed(1)} dB if ${gains.cure}`;
  return [{ ...setup, severity: errorInScan(subject), message, advice, assumed: assumedBy(gains.cure) }];
}

/** 3 %: less does not show as stripes. */
const STRIPE_DB = 0.25;

/** Each line of a grey sensor comes from the same photosites, so shading correction cannot even two lines out. */
function stripeRule({ r }: Context, subject?: Subject): Rule {
  const [first, second] = patternsOf(r).map((pattern) => pattern.map((pair) => r[`gain${pair}`]));
  const apartCodes = Array.from({ length: first.length * second.length }, (_, pixel) =>
    Math.abs(first[pixel % first.length] - second[pixel % second.length]),
  );
  const apartDb = GAIN_STEP_DB * Math.max(...apartCodes);
  return {
    ...setup,
    when: apartDb > STRIPE_DB,
    severity: errorInScan(subject),
    message: `the sensor has no colour filters, and the two CFA lines give a pixel gains ${apartDb.toFixed(1)} dB apart, so the picture is striped`,
    advice: 'Write the same pattern to 0x08 and 0x09',
  };
}

function bolRule(context: Context): Rule {
  const lit = litPixelsOf(context);
  const { fromPixel, toPixel } = windowOf(context, 'bol');
  const isLate = fromPixel > lit.fromPixel;
  return {
    ...setup,
    when: isLate || toPixel < Math.min(lit.toPixel, context.readoutPixels),
    severity: pairsDiffer(context.r) && (isLate || stopsWithBol(context)) ? 'error' : 'warning',
    message: `BOL is high for pixels ${fromPixel} to ${toPixel - 1}, and the active ones are ${lit.fromPixel} to ${lit.toPixel - 1}`,
    advice: HOLD_BOL,
    assumed: isLate ? undefined : assumedText(assumptions, 'bolLow', context.conditions.hardware),
  };
}

function patternRules(context: Context, withSensor: boolean, subject?: Subject): Rule[] {
  if (!hasLineStart(context)) {
    // BOL also stays low in the lines between two frames.
    const severity = withSensor && pairsDiffer(context.r) ? errorInScan(subject) : 'warning';
    const message = 'BOL has no rising edge, so the CFA pattern never starts';
    return [{ ...setup, severity, message, advice: HOLD_BOL }];
  }
  if (!withSensor) return [];
  const { mosaic } = context.conditions.hardware.sensor;
  return [
    bolRule(context),
    ...(mosaic ? mosaicRules(context, mosaic, subject) : [stripeRule(context, subject)]),
  ];
}

export function cfaRules(context: Context, withSensor: boolean, subject?: Subject): Rule[] {
  const { r, readoutPixels, conditions } = context;
  if (r.input === 'aux' || readoutPixels <= 0) return [];
  const isPlain = new Set(patternsOf(r).flat()).size === 1;
  return [
    ...unusedGainRules(context, (withSensor && conditions.hardware.sensor.mosaic) || undefined, subject),
    ...(isPlain ? [] : patternRules(context, withSensor, subject)),
  ];
}
