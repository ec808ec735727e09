import { RunError } from '@scantwin/diagnostics';

export const damaged = (problem: string): RunError =>
  new RunError(`a block was damaged on the way: ${problem}`, { cause: problem });
