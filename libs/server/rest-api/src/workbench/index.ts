export { catalogue } from './catalogue';
export { LiveBoards, type OpenBoard } from './live-boards';
export { SampleCounter } from './sample-counter';
export { type ScanSource, ScanViews } from './scan-views';
