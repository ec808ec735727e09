export { BlockMemory, type Workspace, workspace } from './block-memory';
export { foldingCrc32 } from './crc32';
export { fillRow, type Kernels, plainKernels, simdKernels } from './kernels';
export { PATTERN_PIXELS } from './pattern';
export { gaussianValues, RandomSource } from './random';
export { RowViews } from './row-views';
export { srgbTables } from './srgb';
