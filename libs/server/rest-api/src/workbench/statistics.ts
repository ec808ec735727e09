import type { Statistics } from '@scantwin/api-types';
import type { CapturedLine } from '@scantwin/host';

const MAX_BINS = 512;

type Moments = Omit<Statistics['inputs'][number], 'name' | 'histogram'>;

/** `rows` are of one length, and not empty. */
function momentsOf(rows: readonly Uint16Array[]): Moments {
  const pixels = rows[0].length;
  let [sum, squares, squaresInPixels, minimum, maximum] = [0, 0, 0, Infinity, 0];
  for (let pixel = 0; pixel < pixels; pixel++) {
    let [ownSum, ownSquares] = [0, 0];
    for (const { [pixel]: code } of rows) {
      ownSum += code;
      ownSquares += code * code;
      minimum = Math.min(minimum, code);
      maximum = Math.max(maximum, code);
    }
    sum += ownSum;
    squares += ownSquares;
    squaresInPixels += ownSquares - (ownSum * ownSum) / rows.length;
  }
  const count = pixels * rows.length;
  const mean = sum / count;
  const rms = (variance: number): number => Math.sqrt(Math.max(variance, 0));
  const noise = rows.length > 1 ? rms(squaresInPixels / (count - pixels)) : undefined;
  return { mean, sigma: rms(squares / count - mean * mean), minimum, maximum, noise };
}

export function histogramOf(
  rows: readonly Uint16Array[],
  firstCode: number,
  binCodes: number,
  bins: number,
): number[] {
  const counts = new Array<number>(bins).fill(0);
  for (const row of rows)
    for (const code of row) counts[Math.min(Math.floor((code - firstCode) / binCodes), bins - 1)]++;
  return counts;
}

/** Of each input of the last line that has any of these pixels. A line that a bad link has cut short is left out. */
export function statisticsOf(
  lines: readonly CapturedLine[],
  from: number,
  to: number | undefined,
): Statistics {
  const inputs = Object.entries(lines.at(-1)?.codes ?? {}).flatMap(([name, last]) => {
    const { length } = last.subarray(from, to);
    const rows = lines
      .flatMap(({ codes }) => (name in codes ? [codes[name].subarray(from, to)] : []))
      .filter((row) => row.length === length);
    return length > 0 ? [{ name, rows, moments: momentsOf(rows) }] : [];
  });
  if (inputs.length === 0) return { lines: 0, firstCode: 0, binCodes: 1, inputs: [] };
  const firstCode = Math.min(...inputs.map(({ moments }) => moments.minimum));
  const codes = Math.max(...inputs.map(({ moments }) => moments.maximum)) - firstCode + 1;
  const binCodes = Math.ceil(codes / MAX_BINS);
  return {
    lines: lines.length,
    firstCode,
    binCodes,
    inputs: inputs.map(({ name, rows, moments }) => ({
      name,
      ...moments,
      histogram: histogramOf(rows, firstCode, binCodes, Math.ceil(codes / binCodes)),
    })),
  };
}
