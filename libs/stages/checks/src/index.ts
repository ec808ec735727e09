export { judgeLine, mayShowLater } from './judge';
export { dimInput } from './levels';
export {
  initialSignalState,
  type JudgedLine,
  type PageTotals,
  type Rehearsal,
  type Remedy,
  type SignalState,
} from './line';
export { hidesInputs, isHalfSetUp, isStartUpStep, remedyFor, withoutHiddenInputs } from './rules';
export {
  endPage,
  initialTravelState,
  judgeTravel,
  type TravelState,
  type TravelVerdict,
} from './travel/judge-travel';
export { type Flatbed, type Lines, passagesOf } from './travel/passage';
export { isOnStrip, offStrip } from './travel/reference';
