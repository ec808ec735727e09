export { type Figure, figuresOf, shownText, shownValue, storedValue } from './figures';
export type { MeasuredReport, Quality, ScanTiming } from './quality';
export { qualitySummary } from './summary';
