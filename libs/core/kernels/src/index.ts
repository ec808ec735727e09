export { BlockMemory, type Workspace, workspace } from './block-memory';
export { type Kernels, plainKernels, simdKernels } from './kernels';
export { LineViews } from './line-views';
export { PATTERN_PIXELS } from './pattern';
export { RandomSource } from './random';
export { srgbTables } from './srgb';
