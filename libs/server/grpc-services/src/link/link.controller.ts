import type { ServerWritableStream } from '@grpc/grpc-js';
import { Controller, Inject } from '@nestjs/common';
import { GrpcMethod } from '@nestjs/microservices';
import type { CodeBatch } from '@scantwin/board';
import { BlockMemory } from '@scantwin/kernels';
import { send, type Wire, words } from '@scantwin/rpc';
import { Pacer, Runtime } from '@scantwin/runtime';
import { EMPTY, type Observable } from 'rxjs';
import { Logged } from '../calls/call-log.interceptor';
import { IDLE_MS } from '../calls/idle';
import { Rings } from '../calls/rings';
import { SampleCounts } from '../status/sample-counts';
import { CodeSource } from './code-source';
import { cutTo } from './cut';
import { type Response, Responses } from './responses';

const NAME = 'lvds-link';
const LAG_BUCKETS_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

type Write = (response: Response) => Promise<void>;

@Controller()
export class LinkController {
  private readonly lag: { observe(seconds: number): void };
  private readonly lostLines: { inc(lines: number): void };

  constructor(
    @Inject(IDLE_MS) private readonly idleMs: number,
    @Inject(SampleCounts) private readonly samples: SampleCounts,
    @Inject(Runtime) runtime: Runtime,
    @Inject(CodeSource) private readonly source: CodeSource,
    @Inject(Rings) private readonly rings: Rings,
  ) {
    samples.register(NAME);
    this.lag = runtime.metrics.histogram(
      'scantwin_pacing_lag_seconds',
      'How long after its due time a block of a paced capture was sent',
      LAG_BUCKETS_SECONDS,
    );
    this.lostLines = runtime.metrics.counter(
      'scantwin_lost_lines_total',
      'Lines that paced captures have lost',
    );
  }

  @GrpcMethod('LinkService')
  @Logged('info')
  async capture(
    request: Wire.CaptureRequest__Output,
    _metadata: unknown,
    call: ServerWritableStream<unknown, unknown>,
  ): Promise<Observable<never>> {
    const pacer = request.pace ? new Pacer(request.pace, (seconds) => this.lag.observe(seconds)) : undefined;
    await this.rings.using(NAME, request.ring, call, async (ring) => {
      const responses = new Responses(request, ring);
      const write: Write = async ({ block, ...rest }) => {
        const carried = block && (await words.intoRing(block, ring));
        await send(call, { ...rest, block: carried, lostLines: pacer?.lostLines }, this.idleMs);
      };
      const { boardId, lines, blockSamples } = request;
      const samplesPerSecond = request.pace?.samplesPerSecond ?? 0;
      const batches = this.source.codes({ boardId, lines, blockSamples, samplesPerSecond });
      if (!pacer) return this.sendAll(batches, responses, write);
      const offer = ring.offer();
      if (offer) await write({ ring: offer });
      await this.sendPaced(cutTo(blockSamples, batches), responses, write, pacer).finally(() =>
        this.lostLines.inc(pacer.lostLines),
      );
    });
    return EMPTY;
  }

  private async sendAll(
    batches: AsyncIterable<CodeBatch>,
    responses: Responses,
    write: Write,
  ): Promise<void> {
    const memory = new BlockMemory();
    for await (const batch of batches) {
      this.samples.add(NAME, batch.block?.values.length ?? 0);
      await write(responses.next(batch, memory));
    }
  }

  private async sendPaced(
    batches: AsyncIterable<CodeBatch>,
    responses: Responses,
    write: Write,
    pacer: Pacer,
  ): Promise<void> {
    for await (const batch of batches) {
      const size = { lines: batch.block?.lines.length ?? 0, samples: batch.block?.values.length ?? 0 };
      const dueSeconds = batch.block && pacer.schedule(size.samples);
      const memory = batch.block && (await pacer.admit(size));
      const response = responses.next(batch, memory, dueSeconds);
      await pacer.untilDue();
      if (memory) {
        this.samples.add(NAME, size.samples);
        pacer.enqueue(size, () => write(response), memory);
      } else if (batch.diagnostics.length > 0) pacer.enqueue({ lines: 0, samples: 0 }, () => write(response));
    }
    await pacer.drained();
    await write({});
  }
}
