import type { ServerDuplexStream } from '@grpc/grpc-js';
import { Controller, Inject } from '@nestjs/common';
import { GrpcStreamCall } from '@nestjs/microservices';
import { controlLoops } from '@scantwin/board';
import type { LoopState } from '@scantwin/calibration';
import { diagnosticToWire, incoming, send, setups, type Wire } from '@scantwin/rpc';
import { Runtime } from '@scantwin/runtime';
import { Logged } from '../calls/call-log.interceptor';
import { IDLE_MS } from '../calls/idle';
import { SampleCounts } from '../status/sample-counts';

@Controller()
export class CalibrationController {
  constructor(
    @Inject(IDLE_MS) private readonly idleMs: number,
    @Inject(SampleCounts) samples: SampleCounts,
    @Inject(Runtime) private readonly runtime: Runtime,
  ) {
    samples.register('calibration-controller');
  }

  @GrpcStreamCall('CalibrationService')
  @Logged('debug')
  async regulate(call: ServerDuplexStream<unknown, unknown>): Promise<void> {
    const counter = this.runtime.metrics.counter(
      'scantwin_loop_lines_total',
      'Lines in which a calibration loop was stepped',
    );
    let isFirst = true;
    for await (const request of incoming<Wire.RegulateRequest__Output>(call)) {
      const { boardId, setup, scanLine, state, rows } = request;
      if (isFirst) this.runtime.logger.info({ boardId }, 'a loop has started');
      isFirst = false;
      const step = controlLoops({
        setup: setups.fromWire(setup),
        scanLine,
        state: JSON.parse(state || '{}') as LoopState,
        statistics: rows,
      });
      const response = {
        state: JSON.stringify(step.state),
        writes: step.writes,
        diagnostics: step.diagnostics.map(diagnosticToWire),
      };
      await send<Wire.RegulateResponse>(call, response, this.idleMs);
      counter.inc();
    }
    call.end();
  }
}
