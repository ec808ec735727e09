import type { ServerWritableStream } from '@grpc/grpc-js';
import { Controller, Inject } from '@nestjs/common';
import { GrpcMethod } from '@nestjs/microservices';
import { linkEncoder } from '@scantwin/board';
import { BlockMemory, workspace } from '@scantwin/kernels';
import { type LinkFormat, receive, type WordBlock } from '@scantwin/link';
import { blocks, diagnosticToWire, send, type Wire, words } from '@scantwin/rpc';
import { Pacer, Runtime } from '@scantwin/runtime';
import { EMPTY, type Observable } from 'rxjs';
import { Logged } from '../calls/call-log.interceptor';
import { IDLE_MS } from '../calls/idle';
import { SampleCounts } from '../status/sample-counts';
import { CodeSource } from './code-source';

const NAME = 'lvds-link';
const LAG_BUCKETS_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

const decoded = (block: WordBlock): Wire.DecodedLine[] =>
  receive(block, workspace()).map(({ periodPixels, codes }) => ({
    periodPixels,
    codes: Object.fromEntries(block.format.inputs.map((input, row) => [input, blocks.bytesOf(codes[row])])),
  }));

@Controller()
export class LinkController {
  private readonly lag: { observe(seconds: number): void };

  constructor(
    @Inject(IDLE_MS) private readonly idleMs: number,
    @Inject(SampleCounts) private readonly samples: SampleCounts,
    @Inject(Runtime) private readonly runtime: Runtime,
    @Inject(CodeSource) private readonly source: CodeSource,
  ) {
    samples.register(NAME);
    this.lag = runtime.metrics.histogram(
      'scantwin_pacing_lag_seconds',
      'How long after its due time a block of a paced capture was sent',
      LAG_BUCKETS_SECONDS,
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
    const write = (response: Wire.CaptureResponse): Promise<void> =>
      send(call, { ...response, lostLines: pacer?.lostLines }, this.idleMs);
    const space = workspace();
    const packedMemory = new BlockMemory();
    const encode = linkEncoder(space);
    let sentFormat: LinkFormat | undefined;
    let sequence = -1;

    const batches = this.source.codes(request.boardId, request.lines, request.blockSamples);
    for await (const { setup, block: codes, diagnostics } of batches) {
      const size = { lines: codes?.lines.length ?? 0, samples: codes?.values.length ?? 0 };
      const dueSeconds = await pacer?.due(size.samples);
      const memory = codes && (pacer ? await pacer.admit(size) : packedMemory);
      const response: Wire.CaptureResponse = { diagnostics: diagnostics.map(diagnosticToWire) };
      if (codes) sequence++;
      if (codes && memory) {
        const block = encode(setup, codes);
        const wire = words.toWire(block, sequence, { ...space, memory });
        response.block = {
          ...wire,
          dueSeconds,
          crc32: request.checksums ? words.checksumOf(wire.planes) : undefined,
        };
        if (block.format !== sentFormat) response.format = words.formatToWire(block.format);
        sentFormat = block.format;
        if (request.decode) response.decoded = decoded(block);
        this.samples.add(NAME, size.samples);
      }
      if (!pacer) await write(response);
      else if (memory) pacer.enqueue(size, () => write(response), memory);
      else if (diagnostics.length > 0) pacer.enqueue({ lines: 0, samples: 0 }, () => write(response));
    }

    if (pacer) {
      await pacer.drained();
      await write({});
      this.runtime.metrics
        .counter('scantwin_lost_lines_total', 'Lines that paced captures have lost')
        .inc(pacer.lostLines);
    }
    return EMPTY;
  }
}
