export { type CheckReport, checkTrace, type Difference } from './check';
export { parseTrace } from './parse';
export { isArchive } from './pins/session';
export type { Trace, TraceOptions } from './trace';
