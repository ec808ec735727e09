export { type LoopSettings, type LoopState, type LoopStep } from './controller';
export type { Knob, SteppedKnob } from './knob';
export { calibrationRun, type LoopChannel, runProgress } from './run';
export { type LineStatistics, measureLine } from './statistics';
export { type GainSearch, stepGainSearch } from './gain-search';
export { type OffsetServo, stepOffsetServo } from './offset-servo';
export { combinedLoops } from './combined';
export { blackErrorLsb, integratorLoop } from './integrator';
