import { PATTERN_PIXELS } from '@scantwin/kernels';
import { filterAt, type Mosaic } from '@scantwin/sensor';
import { patternsByRow } from './cfa';
import { type Context, litPixelsOf } from './context';
import { GAIN_STEP_DB } from './figures';
import type { Pair } from './registers';

// How the CFA registers lie on the sensor's filters, and which shift or swap of the pattern would explain a bad fit.

interface Slip {
  readonly lines: number;
  readonly pixels: number;
  readonly words: string;
}

const NO_SLIP: Slip = { lines: 0, pixels: 0, words: '' };
const SWAPPED = 'its two lines were swapped';
const movedBy = (pixels: number): string => `it were moved by ${pixels === 2 ? 'two pixels' : 'a pixel'}`;

/** The simplest first. */
const SLIPS: readonly Slip[] = [
  { lines: 1, pixels: 0, words: SWAPPED },
  ...[1, -1, 2].map((pixels) => ({ lines: 0, pixels, words: movedBy(pixels) })),
  ...[1, -1, 2].map((pixels) => ({ lines: 1, pixels, words: `${SWAPPED} and ${movedBy(pixels)}` })),
];

/** Each combination of a pair and a filter that occurs. */
function meetings(context: Context, mosaic: Mosaic, slip: Slip): { pair: Pair; letter: string }[] {
  const first = litPixelsOf(context).fromPixel - context.host.bolFrom - slip.pixels;
  const patterns = patternsByRow(context);
  return Array.from({ length: patterns.length * mosaic.lines.length }, (_, line) => {
    const pattern = patterns[(line + slip.lines) % patterns.length];
    return Array.from({ length: PATTERN_PIXELS }, (_, pixel) => ({
      pair: pattern.at((first + pixel) % pattern.length) as Pair,
      letter: filterAt(mosaic, line, pixel),
    }));
  }).flat();
}

/** A pair that serves two colours cannot balance both. */
export function sharedPair(context: Context, mosaic: Mosaic, slip = NO_SLIP): string | undefined {
  const colours = new Map<Pair, string>();
  for (const { pair, letter } of meetings(context, mosaic, slip)) {
    const known = colours.get(pair) ?? letter;
    if (known !== letter) return `pair ${pair} falls on both ${known} and ${letter}`;
    colours.set(pair, letter);
  }
  return undefined;
}

/** The ratio of the brightest filter's code to the dimmest one's, on white under the board's lamp. */
function whiteSpreadDb(context: Context, mosaic: Mosaic, slip: Slip, stepDb = GAIN_STEP_DB): number {
  const { sensor, optics } = context.conditions.hardware;
  const levelsDb = meetings(context, mosaic, slip).map(({ pair, letter }) => {
    const signal = mosaic.filters[letter].reduce(
      (sum, share, colour) => sum + share * sensor.rows[0].responsivity[colour] * optics.lampColour[colour],
      0,
    );
    return 20 * Math.log10(signal) + stepDb * context.r[`gain${pair}`];
  });
  return Math.max(...levelsDb) - Math.min(...levelsDb);
}

/** Gains and spreads that differ by less than this are taken as equal. */
export const CLEAR_DB = 1;

/** A colour whose pixels get gains that clearly differ, and so show as stripes or a chequer. */
export function unevenColour(context: Context, mosaic: Mosaic): string | undefined {
  const met = meetings(context, mosaic, NO_SLIP);
  return met.find(({ pair, letter }) =>
    met.some(
      (other) =>
        other.letter === letter &&
        GAIN_STEP_DB * (context.r[`gain${other.pair}`] - context.r[`gain${pair}`]) > CLEAR_DB,
    ),
  )?.letter;
}

/** What would give each pair one colour. Where several slips would, the gains may tell which was made. */
export function cureForSharing(context: Context, mosaic: Mosaic): string | undefined {
  const fits = SLIPS.filter((slip) => !sharedPair(context, mosaic, slip));
  const spreadsDb = fits.map((slip) => whiteSpreadDb(context, mosaic, slip));
  const likely = fits.filter((_, index) => spreadsDb[index] <= Math.min(...spreadsDb) + CLEAR_DB);
  const simple = likely.filter(({ lines, pixels }) => lines === 0 || pixels === 0);
  const cures = new Set((simple.length > 0 ? simple : likely).map(({ words }) => words));
  return [...cures].join(', or if ') || undefined;
}

/**
 * With a pair for each place of the tile, a slipped pattern still gives each pair one colour. Only the gains tell which
 * colour the host meant: they are taken to be misplaced if a slip halves the spread of white, and beats no gains at all.
 */
export function misplacedGains(
  context: Context,
  mosaic: Mosaic,
): { spreadDb: number; curedDb: number; cure: string } | undefined {
  const spreadDb = whiteSpreadDb(context, mosaic, NO_SLIP);
  const cures = SLIPS.map((slip) => ({ curedDb: whiteSpreadDb(context, mosaic, slip), cure: slip.words }));
  const best = cures.reduce((min, next) => (next.curedDb < min.curedDb - CLEAR_DB ? next : min));
  const enoughDb = Math.min(
    spreadDb / 2,
    spreadDb - CLEAR_DB,
    whiteSpreadDb(context, mosaic, NO_SLIP, 0) - CLEAR_DB,
  );
  return best.curedDb < enoughDb ? { spreadDb, ...best } : undefined;
}
