export { Host, HostMistake, type RegisterName, scaledNotice, type SpiAnswer } from './host';
export { AccessFollower } from './access-follower';
export { armingAtPage, armingFirst } from './arming';
export { type CapturedLine, meanCode } from './captured-line';
export { Coverage, type CoverageReport } from './coverage';
export { observed, type Observer, wrapBoard } from './observed';
export { Recorder } from './recorder';
export { SNAPSHOT_LIMITS } from './saved-page';
