// The slanted-edge method of ISO 12233, for an edge whose place is known. The slant puts each row's pixels at another
// distance from the edge, so that together they sample it more finely than one row can.

export interface Edge {
  /** Across the edge, and along it: its middle, in pixels. */
  readonly across: number;
  readonly along: number;
  /** How far it moves across for each pixel along. */
  readonly slope: number;
  readonly halfLength: number;
  /** How many pixels are taken on each side. */
  readonly reach: number;
}

const BINS_PER_PIXEL = 4;
const STEP_CYCLES_PER_PIXEL = 0.005;

/** The mean light at each distance from the edge. */
export function edgeProfile(edge: Edge, lightAt: (across: number, along: number) => number): number[] {
  const { slope, halfLength, reach } = edge;
  const bins = Array.from({ length: 2 * reach * BINS_PER_PIXEL }, () => ({ sum: 0, count: 0 }));
  for (let along = Math.ceil(edge.along - halfLength); along < edge.along + halfLength; along++) {
    const first = edge.across + slope * (along + 0.5 - edge.along) - reach;
    for (let across = Math.ceil(first - 0.5); across + 0.5 < first + 2 * reach; across++) {
      const bin = bins[Math.min(Math.floor((across + 0.5 - first) * BINS_PER_PIXEL), bins.length - 1)];
      bin.sum += lightAt(across, along);
      bin.count++;
    }
  }
  return bins.map(({ sum, count }) => sum / count);
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

/** The light at the two ends of a profile. */
export function levelsOf(profile: readonly number[]): [first: number, last: number] {
  const count = Math.ceil(profile.length / 8);
  return [mean(profile.slice(0, count)), mean(profile.slice(-count))];
}

/** Where a sharp step with the same area would be, in pixels from the profile's start. */
export function edgePlace(profile: readonly number[]): number {
  const [first, last] = levelsOf(profile);
  return ((last - mean(profile)) / (last - first)) * (profile.length / BINS_PER_PIXEL);
}

/** The contrast that an edge keeps at a frequency, from 1 at frequency 0. */
function responseOf(profile: readonly number[]): (cyclesPerPixel: number) => number {
  // The window is flat over the middle half, and keeps the noise of the ends out.
  const spread = profile.slice(1).map((light, n) => {
    const fromEnd = Math.min(n + 1, profile.length - 1 - n) / profile.length;
    return (light - profile[n]) * Math.sin(2 * Math.PI * Math.min(fromEnd, 0.25)) ** 2;
  });
  const amplitude = (cyclesPerPixel: number): number => {
    const turn = (2 * Math.PI * cyclesPerPixel) / BINS_PER_PIXEL;
    return Math.hypot(
      spread.reduce((sum, value, n) => sum + value * Math.cos(turn * n), 0),
      spread.reduce((sum, value, n) => sum + value * Math.sin(turn * n), 0),
    );
  };
  const whole = amplitude(0);
  return (cyclesPerPixel) => amplitude(cyclesPerPixel) / whole;
}

/**
 * The modulation transfer function of the scanner alone. The chart's edge is itself drawn in pixels, so its response
 * is divided out, and that of a square pixel is put in its place.
 */
export function mtfOf(
  scanned: readonly number[],
  drawn: readonly number[],
): (cyclesPerPixel: number) => number {
  const [ofScan, ofChart] = [responseOf(scanned), responseOf(drawn)];
  return (cycles) => (ofScan(cycles) / ofChart(cycles)) * (Math.sin(Math.PI * cycles) / (Math.PI * cycles));
}

/** The lowest frequency at which `mtf` is a half. A square pixel passes nothing at 1 cycle a pixel. */
export function mtf50(mtf: (cyclesPerPixel: number) => number): number {
  let before = 1;
  for (let cycles = STEP_CYCLES_PER_PIXEL; cycles < 1; cycles += STEP_CYCLES_PER_PIXEL) {
    const now = mtf(cycles);
    if (now <= 0.5) return cycles - (STEP_CYCLES_PER_PIXEL * (0.5 - now)) / (before - now);
    before = now;
  }
  return 1;
}
