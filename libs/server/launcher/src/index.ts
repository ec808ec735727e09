export { Child, programPath } from './child';
export { Stack } from './stack';
