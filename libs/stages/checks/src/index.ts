export { judgeLine, mayShowLater } from './judge';
export {
  initialSignalState,
  type JudgedLine,
  type PageTotals,
  type Rehearsal,
  type SignalState,
} from './line';
export { hidesInputs, isHalfSetUp, isStartUpStep, withoutHiddenInputs } from './rules';
