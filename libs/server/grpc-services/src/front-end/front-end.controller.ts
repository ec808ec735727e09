import type { EventEmitter } from 'node:events';
import type {
  sendUnaryData,
  ServerDuplexStream,
  ServerReadableStream,
  ServerUnaryCall,
  ServerWritableStream,
} from '@grpc/grpc-js';
import { Controller, Inject } from '@nestjs/common';
import { GrpcMethod, GrpcStreamCall } from '@nestjs/microservices';
import { describeBoard, type Setup, glassOf } from '@scantwin/board';
import { parseBoardFile } from '@scantwin/board-file';
import { RunError } from '@scantwin/diagnostics';
import { actions, blocks, diagnosticToWire, incoming, send, setups, type Wire } from '@scantwin/rpc';
import { EMPTY, type Observable } from 'rxjs';
import { CallLog } from '../calls/call-log';
import { Logged } from '../calls/call-log.interceptor';
import { IDLE_MS } from '../calls/idle';
import { Rings } from '../calls/rings';
import { openUpload } from '../calls/uploads';
import { Boards } from './boards';
import { performAll } from './bring-up';
import { Throttle } from './throttle';
import { Upstream } from './upstream';

function cancellationOf(call: Pick<EventEmitter, 'once'>): AbortSignal {
  const cancellation = new AbortController();
  call.once('cancelled', () => cancellation.abort(new RunError('the client has gone')));
  return cancellation.signal;
}

@Controller()
export class FrontEndController {
  constructor(
    @Inject(IDLE_MS) private readonly idleMs: number,
    @Inject(CallLog) private readonly log: CallLog,
    @Inject(Boards) private readonly boards: Boards,
    @Inject(Upstream) private readonly upstream: Upstream,
    @Inject(Rings) private readonly rings: Rings,
  ) {}

  @GrpcMethod('FrontEndService')
  @Logged('debug')
  openBoard(request: Wire.OpenBoardRequest__Output): Wire.OpenBoardResponse {
    const { chip, preset, seed, ideal, boardFile, idleSeconds } = request;
    const board = boardFile ? parseBoardFile(boardFile, 'the board file') : undefined;
    const info = describeBoard({ chip: chip || undefined, preset: preset || undefined, seed, ideal, board });
    const opened = this.boards.open(info, idleSeconds);
    return { ...opened, chip: info.chip, linkAddress: this.upstream.linkAddress };
  }

  @GrpcMethod('FrontEndService')
  closeBoard({ boardId }: Wire.CloseBoardRequest__Output): Wire.CloseBoardResponse {
    this.boards.close(boardId);
    return {};
  }

  @GrpcMethod('FrontEndService')
  @Logged('debug')
  perform(
    request: Wire.PerformRequest__Output,
    _metadata: unknown,
    call: ServerUnaryCall<unknown, unknown>,
  ): Promise<Wire.PerformResponse> {
    return this.act(request, cancellationOf(call));
  }

  @GrpcStreamCall('FrontEndService')
  @Logged('debug')
  async converse(call: ServerDuplexStream<unknown, unknown>): Promise<void> {
    const signal = cancellationOf(call);
    for await (const request of incoming<Wire.ConverseRequest__Output>(call, this.idleMs))
      await send<Wire.ConverseResponse>(call, await this.act(request, signal), this.idleMs);
    call.end();
  }

  @GrpcStreamCall('FrontEndService')
  async loadPage(
    call: ServerReadableStream<unknown, unknown>,
    answer: sendUnaryData<Wire.LoadPageResponse>,
  ): Promise<void> {
    const { first, image } = await openUpload<Wire.LoadPageRequest__Output>(call, this.idleMs);
    const { boardId } = first;
    // Not `@Logged`: the board is named in the stream's first message, which an interceptor cannot see.
    const page = await this.log.record({ method: 'LoadPage', boardId, level: 'info' }, () =>
      this.boards.use(boardId, ({ info }) =>
        this.upstream.loadPage(image, info.hardware.sensor.activePixels, glassOf(info)),
      ),
    );
    answer(null, { page });
  }

  @GrpcMethod('FrontEndService')
  @Logged('info')
  async streamCodes(
    request: Wire.StreamCodesRequest__Output,
    _metadata: unknown,
    call: ServerWritableStream<unknown, unknown>,
  ): Promise<Observable<never>> {
    const throttle = request.samplesPerSecond ? new Throttle(request.samplesPerSecond, call) : undefined;
    await this.rings.using('analog-front-end', request.ring, call, async (ring) => {
      let sequence = 0;
      let sentSetup: Setup | undefined;
      for await (const { setup, block, diagnostics } of this.boards.codes(request)) {
        if (block) await throttle?.before(block.values.length);
        const response = {
          setup: setup === sentSetup ? undefined : setups.toWire(setup),
          block: block && (await blocks.intoRing(blocks.toWire(block, sequence++), ring)),
          diagnostics: diagnostics.map(diagnosticToWire),
        };
        sentSetup = setup;
        await send<Wire.StreamCodesResponse>(call, response, this.idleMs);
      }
    });
    return EMPTY;
  }

  private async act(
    request: Wire.PerformRequest__Output,
    signal: AbortSignal,
  ): Promise<Wire.PerformResponse> {
    // A sign of life must not wait behind a long capture.
    this.boards.touch(request.boardId);
    if (request.actions.length === 0) return {};
    const outcomes = await this.boards.use(request.boardId, async (frontEnd) =>
      performAll(frontEnd, request.actions, signal),
    );
    return { outcomes: outcomes.map(actions.outcomeToWire) };
  }
}
