export { judgeLine, mayShowLater } from './judge';
export { initialSignalState, type JudgedLine, type Rehearsal, type SignalState } from './line';
export { hidesInputs, isHalfSetUp, isStartUpStep, withoutHiddenInputs } from './rules';
