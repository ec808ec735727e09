// Each function is documented, and held to the same bits, by its namesake in ../src/plain.
// Rows arrive as addresses. Loops take a few whole vectors a turn, since V8 checks the stack on each, so they read and
// write up to 96 bytes past `count`.
export * from './noise';
export * from './image';
export * from './sensor';
export * from './analog';
export * from './counts';
export * from './streams';
export * from './words';
