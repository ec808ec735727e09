/** One number of a scan's report, as people read it. */
export interface FigureView {
  /** Its place in the report's `quality` or `timing`. */
  readonly key: string;
  readonly group: 'quality' | 'timing';
  readonly name: string;
  readonly meaning: string;
  readonly unit: string;
  /** In `unit`. */
  readonly value: number;
  /** How many digits after the point are worth showing. */
  readonly digits: number;
}
