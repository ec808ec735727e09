import { FIGURES, shownText } from './figures';
import type { MeasuredReport } from './quality';

/** A scan's figures in a few lines, for a terminal. */
export function qualitySummary(report: MeasuredReport): string[] {
  const { quality, board, set } = report;
  const text = Object.fromEntries(FIGURES.map((figure) => [figure.key, shownText(figure, report)]));
  const axes = (key: string): string => `${text[`${key}.x`]} × ${text[`${key}.y`]}`;
  const settings = Object.entries(set).map(([name, code]) => `${name} ${code}`);
  const ofChart = [
    quality.mtf50CyclesPerPixel && `MTF50 ${axes('mtf50CyclesPerPixel')} cycles/pixel`,
    quality.misregistrationPixels && `misregistration ${axes('misregistrationPixels')} pixels`,
    quality.colourErrorDeltaE && `colour error ${text['colourErrorDeltaE.mean']} ΔE`,
  ].filter((part) => part !== undefined);
  const chartLine = ofChart.join(', ').replace(/^./, (first) => first.toUpperCase());
  return [
    ...(settings.length > 0 ? [`Set after calibration: ${settings.join(', ')}.`] : []),
    `PSNR ${text.psnrDb} dB, SNR ${text.snrDb} dB, dark noise ${text.darkNoiseLsbRms} LSB, residual non-uniformity ${text.residualNonUniformityRms} %.`,
    `Clipped ${text.clippedShare} %, saturated ${text.saturatedShare} %. Line ${text.lineSeconds} µs, page ${text.pageSeconds} ms, clock ${Number(((board.clock?.hz ?? 0) / 1e6).toPrecision(6))} MHz, preset ${report.preset}.`,
    ...(ofChart.length > 0 ? [`${chartLine}.`] : []),
  ];
}
