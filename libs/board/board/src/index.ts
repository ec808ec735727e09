export {
  type Action,
  type CarriageStatus,
  checkAction,
  checkRange,
  type Input,
  LIMITS,
  type Outcome,
} from './actions';
export { type Board, boardOfSnapshot, checkListen, type Heard, type ListenOptions } from './board';
export { type BoardInfo, type BoardOptions, describeBoard, glassOf } from './info';
export type { CodeBatch } from './block-job';
export { FrontEnd } from './front-end';
export { localPorts, openLocalBoard } from './local-board';
export { isMotorPin, MOTOR_PINS } from './motion';
export type { PinStatus } from './pin-status';
export type { TimedLine, TimedLink } from './timed-line';
export { SlavePlan } from './several/slave-plan';
export { Plan, type Setup } from './plan';
export {
  analogBlocks,
  checkSourceRequest,
  controlLoops,
  linkEncoder,
  type SourceRequest,
  type Stopwatch,
} from './stages';
export { Turns } from './turns';
export { DEFAULT_BLOCK_SAMPLES, type FrontEndPorts } from './line-run';
export type { ThreadOptions } from './threads/pool';
export { serveBlocks } from './threads/serve';
