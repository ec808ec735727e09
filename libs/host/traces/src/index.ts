export { type CheckReport, checkTrace, type Difference } from './check';
export { parseTrace } from './parse';
export type { Trace, TraceOptions } from './trace';
