// The reference for every kernel. Each step is rounded to 32 bits, so that these give the SIMD kernels' exact bits.
export * from './noise';
export * from './image';
export * from './sensor';
export * from './analog';
export * from './counts';
export * from './streams';
export * from './words';
