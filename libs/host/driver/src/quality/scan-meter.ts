import { type Board, glassOf, Plan, type Setup } from '@scantwin/board';
import { wholeBoardFile } from '@scantwin/board-file';
import { CHART, type ImageSource, nameOf, type PageInfo, PageStore, TEST_CHART_NAME } from '@scantwin/images';
import { blurWeight, type Page } from '@scantwin/sensor';
import { meanLineSeconds } from '@scantwin/timing';
import type { ScanReport, ScanStart } from '../scan';
import { ChartMeter } from './chart-meter';
import { PerfectPicture } from './perfect-picture';
import { PictureMeter } from './picture-meter';
import type { MeasuredReport } from './quality';
import { referenceQuality } from './references';

function lineSecondsOf(setup: Setup): number {
  const plan = new Plan(setup);
  return plan.decoder.halts().length > 0 ? 0 : meanLineSeconds(plan.timing);
}

/** Follows one scan on a board, and adds the figures to its report. It holds the page until it is closed. */
export class ScanMeter {
  private readonly store = new PageStore(1);
  private page?: Page;
  private isChart = false;
  private started?: { readonly start: ScanStart; readonly picture: PictureMeter };

  constructor(private readonly board: Board) {}

  /** `info` is what the board made of `image`. */
  async loaded(image: ImageSource, info: PageInfo): Promise<void> {
    const { store, board } = this;
    // A board in another thread or process has its page there.
    const { id } = store.share(info.id)
      ? info
      : await store.load(image, board.info.hardware.sensor.activePixels, glassOf(board.info));
    this.page = store.page(id);
    this.isChart =
      nameOf(image) === TEST_CHART_NAME &&
      info.sourceWidth === CHART.width &&
      info.sourceHeight === CHART.height;
  }

  /** Returns the sink for the picture's rows. */
  begin(start: ScanStart): PictureMeter {
    const page = this.page as Page;
    const { scan } = start;
    const { window } = start.feed;
    const { ideal, hardware } = this.board.info;
    const chart = this.isChart
      ? new ChartMeter(scan, page.width, window, ideal ? 0 : blurWeight(hardware.optics) / window.pitch ** 2)
      : undefined;
    this.started = { start, picture: new PictureMeter(scan, new PerfectPicture(page, scan, window), chart) };
    return this.started.picture;
  }

  async finish(report: ScanReport): Promise<Omit<MeasuredReport, 'set'>> {
    const { start, picture } = this.started as NonNullable<typeof this.started>;
    const [outcome] = await this.board.perform([{ kind: 'inspect' }]);
    const setup = outcome.setup as Setup;
    const { pixels = 0, saturated = 0, under = 0, over = 0 } = outcome.page ?? {};
    const { psnrDb, ...ofChart } = picture.quality();
    const lineSeconds = lineSecondsOf(setup);
    const { chip, preset, hardware } = this.board.info;
    const clock = { ...hardware.clock, hz: setup.conditions.clockHz || hardware.clock.hz };
    return {
      ...report,
      quality: {
        psnrDb,
        ...referenceQuality(start.shading, start.adcBits),
        clippedShare: (under + over) / Math.max(pixels, 1),
        saturatedShare: saturated / Math.max(pixels, 1),
        ...ofChart,
      },
      timing: { lineSeconds, pageSeconds: start.feed.pageSeconds?.() ?? lineSeconds * report.rawHeight },
      board: { ...wholeBoardFile({ ...hardware, clock }), chip, preset },
    };
  }

  close(): void {
    this.store.clear();
  }
}
