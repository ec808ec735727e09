export { characterize } from './characterize';
export { pageOf } from './report/page';
export { cellsOf, conflictsOf, HEADER, markdownOf, summaryOf } from './report/table';
export type { Characterisation, Verdict } from './result';
export { DESCRIPTOR as EMVA_DESCRIPTOR } from './sensor/emva';
