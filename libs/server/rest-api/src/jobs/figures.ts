import type { FigureView } from '@scantwin/api-types';
import { figuresOf, type MeasuredReport, shownValue } from '@scantwin/driver';

/** A report of release 0.1.0 has no figures. */
export const figureViews = (report: MeasuredReport): FigureView[] =>
  figuresOf(report).map((figure) => ({
    ...figure,
    group: figure.key in { ...report.timing } ? 'timing' : 'quality',
    value: shownValue(figure, report) as number,
  }));
