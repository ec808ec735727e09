export { type AnalogState, coast, idle, initialAnalogState } from './bias';
export type * from './bias-settings';
export { convertBlock } from './convert';
export { inlShape } from './inl';
export { type InputPath, inputPath } from './input-path';
export type * from './settings';
export { type InputFigures, settled } from './line-figures';
export { stateChange } from './line-signal';
