export { bearerMatches, checkExposure, isLoopback, joinAddress } from './access';
export { cannotListen, listen } from './listen';
export { type Logger, nestLogger } from './logger';
export { serveMetrics } from './metrics-server';
export { type Running, runProgram } from './program';
export { Runtime } from './runtime';
export { RuntimeModule } from './runtime.module';
export { boardLimits, setting } from './settings';
export { tokenFrom } from './token';
