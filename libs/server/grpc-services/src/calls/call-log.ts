import { Inject, Injectable } from '@nestjs/common';
import { InputError, RunError } from '@scantwin/diagnostics';
import { Runtime } from '@scantwin/runtime';

export interface LoggedCall {
  readonly method: string;
  readonly boardId: string | undefined;
  /** Of the line for a call that succeeds. Quick, frequent calls are logged at `debug`. */
  readonly level: 'info' | 'debug';
}

/** Logs and counts each call when it ends. */
@Injectable()
export class CallLog {
  constructor(@Inject(Runtime) private readonly runtime: Runtime) {}

  async record<Result>({ method, boardId, level }: LoggedCall, work: () => Promise<Result>): Promise<Result> {
    const { logger, metrics } = this.runtime;
    const calls = metrics.counter('scantwin_calls_total', 'gRPC calls that have ended', [
      'method',
      'outcome',
    ]);
    const startedMs = performance.now();
    try {
      const result = await work();
      calls.inc({ method, outcome: 'ok' });
      logger[level]({ boardId, ms: Math.round(performance.now() - startedMs) }, method);
      return result;
    } catch (error) {
      calls.inc({ method, outcome: 'error' });
      if (error instanceof InputError || error instanceof RunError)
        logger.info({ boardId, error: error.message }, `${method} failed`);
      else logger.error({ boardId, err: error }, `${method} failed`);
      throw error;
    }
  }
}
