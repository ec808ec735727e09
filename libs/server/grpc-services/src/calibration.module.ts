import type { ServerDuplexStream } from '@grpc/grpc-js';
import { Controller, Inject } from '@nestjs/common';
import { GrpcStreamCall } from '@nestjs/microservices';
import { controlLoops } from '@scantwin/board';
import type { LoopState } from '@scantwin/calibration';
import { diagnosticToWire, incoming, send, setups, type Wire } from '@scantwin/rpc';
import { Runtime } from '@scantwin/runtime';
import { Activity } from './activity';
import type { ServiceModule } from './grpc-server';

@Controller()
class CalibrationController {
  constructor(
    @Inject(Activity) private readonly activity: Activity,
    @Inject(Runtime) private readonly runtime: Runtime,
  ) {
    activity.count('calibration-controller', 0);
  }

  @GrpcStreamCall('CalibrationService', 'Regulate')
  regulate(call: ServerDuplexStream<unknown, unknown>): Promise<void> {
    const counter = this.runtime.counter(
      'scantwin_loop_lines_total',
      'Lines in which a calibration loop was stepped',
    );
    return this.activity.call('Regulate', undefined, 'debug', async () => {
      let isFirst = true;
      for await (const { boardId, setup, scanLine, state, rows } of incoming<Wire.RegulateRequest__Output>(
        call,
      )) {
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
        await send<Wire.RegulateResponse>(call, response, this.activity.idleMs);
        counter.inc();
      }
      call.end();
    });
  }
}

export const calibrationModule = (): ServiceModule => ({
  service: 'CalibrationService',
  controllers: [CalibrationController],
  providers: [],
});
