import type { Board } from '@scantwin/board';
import type { Hardware, TestPlan } from '@scantwin/chips';
import { RunError } from '@scantwin/diagnostics';
import { prepareChain } from '@scantwin/driver';
import type { Host } from '@scantwin/host';
import { eachLine } from '../lines';
import { every, mean, range, slopeOf, variance } from '../statistics';
import { type Plane, planesOf, turnsOf } from './planes';
import { greyPage } from './png';

/** One plane's stacked lines, and the level of their unlit pixels. */
export interface Image {
  readonly rows: Float64Array[];
  readonly blackLsb: number;
}

/** The chip alone, as one plane passes through it. */
export interface Channel {
  readonly lsbPerVolt: number;
  readonly zeroLsb: number;
  readonly noiseVariance: number;
}

/** The coupling capacitors follow a change of light or of period within this many lines. */
const SETTLING_LINES = 12;
/** Left out at each end of a plane, where the lens blurs the lid into the card. */
export const EDGE_PIXELS = 2;
/** Covers any chip's range at any offset. */
const RAMP_VOLTS = [-0.7, 3.3];

/** Shares of the ADC's range. */
const MAX_OF_RANGE = [0.07, 0.83];
const NEAR_BLACK = [0.025, 0.08];

/** The sensor and the chip, as the reference firmware leaves them, with the loops stopped. */
export class Camera {
  readonly hardware: Hardware;
  readonly planes: readonly Plane[];
  readonly topCode: number;
  private readonly turns: number;
  private pageId: string | undefined;

  private constructor(
    private readonly host: Host,
    private readonly plan: TestPlan,
    readonly setUp: { readonly pixelHz: number; readonly isCds: boolean },
    /** The firmware's own line. */
    readonly line: { readonly periodPixels: number; readonly readoutPixels: number },
  ) {
    this.hardware = host.board.info.hardware;
    this.planes = planesOf(this.hardware);
    this.turns = turnsOf(this.hardware);
    this.topCode = 2 ** host.chip.bits - 1;
  }

  static async start(board: Board, plan: TestPlan): Promise<Camera> {
    const { host } = await prepareChain(board);
    await host.set(plan.loopsOff);
    const [{ periodPixels, codes }] = await host.capture(1);
    const setUp = await plan.readSetUp(host, board.info.hardware.clock.hz);
    return new Camera(host, plan, setUp, { periodPixels, readoutPixels: Object.values(codes)[0].length });
  }

  /** Sets the line period to a multiple of the firmware's. Returns the exposure in seconds. */
  async expose(times: number): Promise<number> {
    const { host, plan, line } = this;
    // Adding an even number of pixels keeps each pixel on the same one of a chip's two paths.
    const more = 2 * Math.round(((times - 1) * line.periodPixels) / 2);
    if (plan.lengthen) await plan.lengthen(host, line.readoutPixels + more, line.periodPixels + more);
    else await host.line(line.periodPixels + more);
    return (line.periodPixels + more) / this.setUp.pixelHz;
  }

  /** Shows a grey card of about this reflectance, or with 0 turns the lamp off. Returns the card's own. */
  async show(reflectance: number): Promise<number> {
    const { host, hardware } = this;
    const card = reflectance > 0 ? await greyPage(hardware.sensor.activePixels, reflectance) : undefined;
    this.pageId = card && (await host.image(card.png, { repeat: true })).id;
    if (!card) await host.input({ kind: 'dark' });
    await host.skip(SETTLING_LINES + Math.max(...hardware.sensor.rows.map(({ lineOffset }) => lineOffset)));
    return card?.reflectance ?? 0;
  }

  /** `count` images of `height` lines, by plane. */
  async images(count: number, height: number): Promise<Image[][]> {
    const { host, planes, turns, pageId } = this;
    const { dummyPixels, blackPixels, mosaic } = this.hardware.sensor;
    const images: Image[][] = planes.map(() => []);
    for (let image = 0; image < count; image++) {
      // An area sensor's frame starts with the page. The lens blurs the lid into its first row.
      if (mosaic && pageId) {
        await host.input({ kind: 'page', pageId, repeat: true });
        await host.skip(turns);
      }
      const taken = planes.map(() => ({ rows: [] as Float64Array[], blacks: [] as number[] }));
      await eachLine(host, height * turns, (codes, scanLine) =>
        planes.forEach(({ input, turn, stride, first, count: pixels }, n) => {
          if (scanLine % turns !== turn) return;
          taken[n].rows.push(
            every(codes[input], stride, first + EDGE_PIXELS * stride, pixels - 2 * EDGE_PIXELS),
          );
          const unlit = Math.max(Math.floor(blackPixels / 2 / stride), 1);
          taken[n].blacks.push(
            mean(every(codes[input], stride, Math.max(first - (unlit + 1) * stride, dummyPixels), unlit)),
          );
        }),
      );
      taken.forEach(({ rows, blacks }, n) => images[n].push({ rows, blackLsb: mean(blacks) }));
    }
    return images;
  }

  /** Puts a signal generator in the sensor's place. */
  async ramp(fromVolts: number, toVolts: number): Promise<void> {
    await this.host.input({ kind: 'ramp', fromVolts, toVolts });
    this.pageId = undefined;
  }

  /** Sets the chip up for small signals. This is not undone. */
  async magnify(): Promise<Channel[]> {
    if (!this.plan.magnified) return this.channels();
    await this.host.set(this.plan.magnified);
    // INL makes the slope near black differ from the mean one.
    const ends = (await this.channels()).flatMap(({ lsbPerVolt, zeroLsb }) =>
      NEAR_BLACK.map((share) => (share * this.topCode - zeroLsb) / lsbPerVolt),
    );
    return this.channels([Math.min(...ends), Math.max(...ends)], NEAR_BLACK);
  }

  async channels([fromVolts, toVolts] = RAMP_VOLTS, [low, high] = MAX_OF_RANGE): Promise<Channel[]> {
    await this.expose(1);
    await this.ramp(fromVolts, toVolts);
    const voltsPerPixel = (toVolts - fromVolts) / (this.line.readoutPixels - 1);
    return (await this.images(1, 8)).map(([{ rows }], n) => {
      const { first, stride } = this.planes[n];
      const columnAt = (pixel: number): number[] => rows.map((row) => row[pixel]);
      const used = range(rows[0].length).filter(
        (pixel) => Math.abs(mean(columnAt(pixel)) / this.topCode - (low + high) / 2) < (high - low) / 2,
      );
      const volts = used.map((pixel) => fromVolts + voltsPerPixel * (first + (EDGE_PIXELS + pixel) * stride));
      const codes = used.map((pixel) => mean(columnAt(pixel)));
      const lsbPerVolt = slopeOf(volts, codes);
      if (!(lsbPerVolt > 0))
        throw new RunError(`the codes of ${this.planes[n].input} do not follow a ramp at its input`);
      return {
        lsbPerVolt,
        zeroLsb: mean(codes) - lsbPerVolt * mean(volts),
        noiseVariance: mean(used.map((pixel) => variance(columnAt(pixel)))),
      };
    });
  }
}
