import { Inject, Injectable } from '@nestjs/common';
import { InputError, RunError } from '@scantwin/diagnostics';
import { boardLimits, Runtime } from '@scantwin/runtime';

/** Logs and counts what the services in this process do. */
@Injectable()
export class Activity {
  readonly samples = new Map<string, number>();
  /** How long a stream waits for a client that reads nothing, and a board for a host that does nothing. */
  readonly idleMs: number;

  constructor(@Inject(Runtime) private readonly runtime: Runtime) {
    this.idleMs = 1e3 * runtime.settings(boardLimits).SCANTWIN_IDLE_SECONDS;
  }

  count(service: string, samples: number): void {
    this.samples.set(service, (this.samples.get(service) ?? 0) + samples);
    this.runtime
      .counter('scantwin_samples_total', 'Samples that have passed through a stage', ['stage'])
      .inc({ stage: service }, samples);
  }

  /** Runs one call. Quick, frequent calls are logged at `debug`. */
  async call<Result>(
    method: string,
    boardId: string | undefined,
    level: 'info' | 'debug',
    work: () => Promise<Result>,
  ): Promise<Result> {
    const { logger } = this.runtime;
    const calls = this.runtime.counter('scantwin_calls_total', 'gRPC calls that have ended', [
      'method',
      'outcome',
    ]);
    const started = performance.now();
    try {
      const result = await work();
      calls.inc({ method, outcome: 'ok' });
      logger[level]({ boardId, ms: Math.round(performance.now() - started) }, method);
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
