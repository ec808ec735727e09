export { blockSamples, type LineBlock, type LineRows, linesOf } from './block';
export {
  advance,
  type Cursor,
  type LineSlot,
  lineSlots,
  linesBeginningWithin,
  meanLineSeconds,
  secondsBetween,
  startOfBoard,
} from './cursor';
export { type Edge, pinEdges, pulses, readoutShareHigh } from './edges';
export { type LineShape, periodPixels, shapeOf } from './line-shape';
export {
  type Bit,
  invertPin,
  type Level,
  type LineProgram,
  type PinProgram,
  type PixelPattern,
  pulsePattern,
  steadyPin,
  type TimingSettings,
  windowSteps,
} from './program';
export { type Spread, spreadLagPixels } from './spread';
