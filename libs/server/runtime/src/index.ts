export { bearerMatches, checkExposure, isLoopback, joinAddress } from './access';
export { type Logger, nestLogger } from './logger';
export { type Running, runProgram, Runtime } from './runtime';
export { boardLimits, setting } from './settings';
export { tokenFrom } from './token';
