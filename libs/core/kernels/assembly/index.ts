// Each function is documented, and held to the same bits, by its namesake in ../src/plain.
// Rows arrive as addresses. Loops run in whole vectors, so they read and write a little past `count`.
export * from './noise';
export * from './image';
export * from './sensor';
export * from './analog';
export * from './words';
