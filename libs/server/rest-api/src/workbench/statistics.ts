import type { Statistics } from '@scantwin/api-types';
import type { CapturedLine } from '@scantwin/host';

const MAX_BINS = 512;

type Moments = Omit<Statistics['inputs'][number], 'name' | 'histogram'>;

/** `rows` are of one length, and not empty. */
function momentsOf(rows: readonly Uint16Array[]): Moments {
  const pixels = rows[0].length;
  const pixelSums = new Float64Array(pixels);
  let squares = 0;
  let minimum = 0xffff;
  let maximum = 0;
  for (const row of rows)
    for (let pixel = 0; pixel < pixels; pixel++) {
      const code = row[pixel];
      pixelSums[pixel] += code;
      squares += code * code;
      if (code < minimum) minimum = code;
      if (code > maximum) maximum = code;
    }
  const sum = pixelSums.reduce((total, own) => total + own, 0);
  const squaresInPixels = squares - pixelSums.reduce((total, own) => total + own * own, 0) / rows.length;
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
  const counts = new Uint32Array(bins);
  for (const row of rows)
    for (let pixel = 0; pixel < row.length; pixel++)
      counts[Math.min(Math.floor((row[pixel] - firstCode) / binCodes), bins - 1)]++;
  return Array.from(counts);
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
