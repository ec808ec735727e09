import type { EventEmitter } from 'node:events';
import type {
  sendUnaryData,
  ServerDuplexStream,
  ServerReadableStream,
  ServerUnaryCall,
  ServerWritableStream,
} from '@grpc/grpc-js';
import { Controller, Inject, type Provider } from '@nestjs/common';
import { GrpcMethod, GrpcStreamCall } from '@nestjs/microservices';
import { describeBoard, type Setup } from '@scantwin/board';
import { parseBoardFile } from '@scantwin/board-file';
import { RunError } from '@scantwin/diagnostics';
import { actions, blocks, diagnosticToWire, incoming, send, setups, type Wire } from '@scantwin/rpc';
import type { Runtime } from '@scantwin/runtime';
import { EMPTY, type Observable } from 'rxjs';
import { Activity } from '../activity';
import type { ServiceModule } from '../grpc-server';
import { openUpload } from '../uploads';
import { Boards } from './boards';
import { RemoteUpstream, Upstream } from './upstream';

function cancellationOf(call: Pick<EventEmitter, 'once'>): AbortSignal {
  const cancellation = new AbortController();
  call.once('cancelled', () => cancellation.abort(new RunError('the client has gone')));
  return cancellation.signal;
}

@Controller()
class FrontEndController {
  constructor(
    @Inject(Activity) private readonly activity: Activity,
    @Inject(Boards) private readonly boards: Boards,
    @Inject(Upstream) private readonly upstream: Upstream,
  ) {}

  @GrpcMethod('FrontEndService', 'OpenBoard')
  openBoard({
    chip,
    seed,
    ideal,
    preset,
    boardFile,
    idleSeconds,
  }: Wire.OpenBoardRequest__Output): Promise<Wire.OpenBoardResponse> {
    return this.activity.call('OpenBoard', undefined, 'debug', () => {
      const board = boardFile ? parseBoardFile(boardFile, 'the board file') : undefined;
      const info = describeBoard({
        chip: chip || undefined,
        preset: preset || undefined,
        seed,
        ideal,
        board,
      });
      return Promise.resolve({
        ...this.boards.open(info, idleSeconds),
        chip: info.chip,
        linkAddress: this.upstream.linkAddress,
      });
    });
  }

  @GrpcMethod('FrontEndService', 'CloseBoard')
  closeBoard({ boardId }: Wire.CloseBoardRequest__Output): Wire.CloseBoardResponse {
    this.boards.close(boardId);
    return {};
  }

  @GrpcMethod('FrontEndService', 'Perform')
  perform(
    request: Wire.PerformRequest__Output,
    _: unknown,
    call: ServerUnaryCall<unknown, unknown>,
  ): Promise<Wire.PerformResponse> {
    return this.activity.call('Perform', request.boardId, 'debug', () =>
      this.act(request, cancellationOf(call)),
    );
  }

  @GrpcStreamCall('FrontEndService', 'Converse')
  converse(call: ServerDuplexStream<unknown, unknown>): Promise<void> {
    return this.activity.call('Converse', undefined, 'debug', async () => {
      const { idleMs } = this.activity;
      const signal = cancellationOf(call);
      for await (const request of incoming<Wire.ConverseRequest__Output>(call, idleMs))
        await send<Wire.ConverseResponse>(call, await this.act(request, signal), idleMs);
      call.end();
    });
  }

  @GrpcStreamCall('FrontEndService', 'LoadPage')
  async loadPage(
    call: ServerReadableStream<unknown, unknown>,
    answer: sendUnaryData<Wire.LoadPageResponse>,
  ): Promise<void> {
    const { first, image } = await openUpload<Wire.LoadPageRequest__Output>(call, this.activity.idleMs);
    const load = (): ReturnType<Upstream['loadPage']> =>
      this.boards.use(first.boardId, ({ info }) =>
        this.upstream.loadPage(image, info.hardware.sensor.activePixels),
      );
    answer(null, { page: await this.activity.call('LoadPage', first.boardId, 'info', load) });
  }

  @GrpcMethod('FrontEndService', 'StreamCodes')
  streamCodes(
    { boardId, lines, blockSamples }: Wire.StreamCodesRequest__Output,
    _: unknown,
    call: ServerWritableStream<unknown, unknown>,
  ): Promise<Observable<never>> {
    return this.activity.call('StreamCodes', boardId, 'info', async () => {
      let sequence = 0;
      let sentSetup: Setup | undefined;
      for await (const { setup, block, diagnostics } of this.boards.codes(boardId, lines, blockSamples)) {
        const response = {
          setup: setup === sentSetup ? undefined : setups.toWire((sentSetup = setup)),
          block: block && blocks.toWire(block, sequence++),
          diagnostics: diagnostics.map(diagnosticToWire),
        };
        await send<Wire.StreamCodesResponse>(call, response, this.activity.idleMs);
      }
      return EMPTY;
    });
  }

  private async act(
    request: Wire.PerformRequest__Output,
    signal: AbortSignal,
  ): Promise<Wire.PerformResponse> {
    // A sign of life must not wait behind a long capture.
    this.boards.touch(request.boardId);
    if (request.actions.length === 0) return {};
    const outcomes = await this.boards.use(request.boardId, async (frontEnd) =>
      frontEnd.perform(request.actions.map(actions.fromWire), signal),
    );
    return { outcomes: outcomes.map(actions.outcomeToWire) };
  }
}

export const frontEndWith = (upstream: Provider): ServiceModule => ({
  service: 'FrontEndService',
  controllers: [FrontEndController],
  providers: [Boards, upstream],
});

export const frontEndModule = (runtime: Runtime): ServiceModule =>
  frontEndWith({ provide: Upstream, useValue: new RemoteUpstream(runtime) });
