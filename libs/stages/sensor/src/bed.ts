import { RandomSource } from '@scantwin/kernels';
import { bedRows, type Carriage, MM_PER_INCH, rowsOfMm, stepsPerRow } from './carriage';
import { type Track, travelsIn } from './track';

/** A square of dirt on the white strip, in active pixels and rows of the bed. */
export interface Speck {
  readonly pixel: number;
  readonly row: number;
  readonly size: number;
}

/** The share of the strip's light that a speck takes away. */
const SPECK_DEPTH = 0.6;

/** This particular strip's specks. Each has a band of columns to itself, so that no column is mostly dirt. */
export function specksOf(carriage: Carriage, activePixels: number, seed: number): Speck[] {
  const { strip, stripEnd } = bedRows(carriage);
  const size = Math.min(Math.max(rowsOfMm(carriage, carriage.speckMm), 1), stripEnd - strip);
  const squareCm = (carriage.stripMm * ((activePixels * MM_PER_INCH) / carriage.sensorDpi)) / 100;
  const count = Math.min(Math.ceil(carriage.specksPerSquareCm * squareCm), Math.floor(activePixels / size));
  const random = new RandomSource(seed, 'specks');
  const band = Math.floor(activePixels / count);
  return Array.from({ length: count }, (_, index) => ({
    pixel: index * band + Math.floor(random.uniform(0, band - size + 1, 2 * index)),
    row: Math.floor(random.uniform(strip, stripEnd - size + 1, 2 * index + 1)),
    size,
  }));
}

/** What one row of photosites saw in an exposure. The shares, `plain` included, add up to 1 on a white bed. */
export interface Sight {
  /** The reflectance that strip, housing and lid add, the same for every pixel. */
  readonly plain: number;
  /** The page's rows, each with its share of the exposure. */
  readonly rows: readonly { readonly y: number; readonly share: number }[];
  /** What specks take away from `plain`. */
  readonly shadows: readonly { readonly speck: Speck; readonly depth: number }[];
}

/** Positions are rounded to this share of a row, so that the rounding of board time does not show in the picture. */
const GRID = 1024;

/** The bed, as the carriage passes under it. */
export class Bed {
  private readonly layout: ReturnType<typeof bedRows>;
  private readonly specks: readonly Speck[];

  constructor(
    private readonly carriage: Carriage,
    private readonly track: Track,
    activePixels: number,
    seed: number,
  ) {
    this.layout = bedRows(carriage);
    this.specks = specksOf(carriage, activePixels, seed);
  }

  /**
   * The mean over the distance travelled in an interval, for photosites that lie `behindRows` behind the carriage. The
   * lens adds `sideWeight` of the rows before and after. The lid follows a page of `pageRows`.
   */
  sight(
    fromSeconds: number,
    seconds: number,
    behindRows: number,
    sideWeight: number,
    pageRows: number,
  ): Sight {
    const { strip, stripEnd, page } = this.layout;
    const steps = stepsPerRow(this.carriage);
    const rowAt = (at: number): number => Math.round((at / steps) * GRID) / GRID - behindRows;
    const spans = travelsIn(this.track, fromSeconds, seconds).map((travel) => ({
      from: rowAt(Math.min(travel.fromSteps, travel.toSteps)),
      to: rowAt(Math.max(travel.fromSteps, travel.toSteps)),
      share: Math.round((travel.seconds / seconds) * 2 ** 24) / 2 ** 24,
    }));
    let [first, last] = [Infinity, -Infinity];
    for (const { from, to } of spans) [first, last] = [Math.min(first, from), Math.max(last, to)];
    const sharpShare = (low: number, high: number): number => {
      let sum = 0;
      for (const { from, to, share } of spans) {
        if (from === to) sum += from >= low && from < high ? share : 0;
        else sum += (share * Math.max(Math.min(to, high) - Math.max(from, low), 0)) / (to - from);
      }
      return sum;
    };
    const shareOf = (low: number, high: number): number =>
      high < first - 1 || low > last + 1
        ? 0
        : (1 - 2 * sideWeight) * sharpShare(low, high) +
          sideWeight * (sharpShare(low - 1, high - 1) + sharpShare(low + 1, high + 1));

    const rows = [];
    const end = Math.min(Math.floor(last) + 2 - page, pageRows);
    for (let y = Math.max(Math.floor(first) - 1 - page, 0); y < end; y++) {
      const share = shareOf(page + y, page + y + 1);
      if (share > 0) rows.push({ y, share });
    }
    const stripShare = shareOf(strip, stripEnd);
    const housingShare = shareOf(-Infinity, strip) + shareOf(stripEnd, page);
    const shadows = (stripShare > 0 ? this.specks : [])
      .map((speck) => ({ speck, depth: SPECK_DEPTH * shareOf(speck.row, speck.row + speck.size) }))
      .filter(({ depth }) => depth > 0);
    const lidShare = shareOf(page + pageRows, Infinity);
    return { plain: stripShare + lidShare + housingShare * this.carriage.housingReflectance, rows, shadows };
  }
}
