import type { ServerWritableStream } from '@grpc/grpc-js';
import { Controller, Inject, type Provider } from '@nestjs/common';
import { GrpcMethod } from '@nestjs/microservices';
import { linkEncoder } from '@scantwin/board';
import { BlockMemory, workspace } from '@scantwin/kernels';
import { type LinkFormat, receive, type WordBlock } from '@scantwin/link';
import { blocks, diagnosticToWire, send, type Wire, words } from '@scantwin/rpc';
import { Runtime } from '@scantwin/runtime';
import { EMPTY, type Observable } from 'rxjs';
import { Activity } from '../activity';
import type { ServiceModule } from '../grpc-server';
import { CodeSource, RemoteCodeSource } from './code-source';
import { Pacer } from './pacer';

const NAME = 'lvds-link';

const decoded = (block: WordBlock): Wire.DecodedLine[] =>
  receive(block, workspace()).map(({ periodPixels, codes }) => ({
    periodPixels,
    codes: Object.fromEntries(block.format.inputs.map((input, row) => [input, blocks.bytesOf(codes[row])])),
  }));

@Controller()
class LinkController {
  constructor(
    @Inject(Activity) private readonly activity: Activity,
    @Inject(Runtime) private readonly runtime: Runtime,
    @Inject(CodeSource) private readonly source: CodeSource,
  ) {
    activity.count(NAME, 0);
  }

  @GrpcMethod('LinkService', 'Capture')
  capture(
    request: Wire.CaptureRequest__Output,
    _: unknown,
    call: ServerWritableStream<unknown, unknown>,
  ): Promise<Observable<never>> {
    return this.activity.call('Capture', request.boardId, 'info', async () => {
      const pacer = request.pace ? new Pacer(request.pace) : undefined;
      const write = (response: Wire.CaptureResponse): Promise<void> =>
        send(call, { ...response, lostLines: pacer?.lostLines }, this.activity.idleMs);
      const space = workspace();
      const packedMemory = new BlockMemory();
      const encode = linkEncoder(space);
      let sentFormat: LinkFormat | undefined;
      let sequence = -1;

      for await (const { setup, block: codes, diagnostics } of this.source.codes(
        request.boardId,
        request.lines,
        request.blockSamples,
      )) {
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
          if (block.format !== sentFormat) response.format = words.formatToWire((sentFormat = block.format));
          if (request.decode) response.decoded = decoded(block);
          this.activity.count(NAME, size.samples);
        }
        if (!pacer) await write(response);
        else if (memory) pacer.enqueue(size, () => write(response), memory);
        else if (diagnostics.length > 0) pacer.enqueue({ lines: 0, samples: 0 }, () => write(response));
      }

      if (pacer) {
        await pacer.drained();
        await write({});
        this.runtime
          .counter('scantwin_lost_lines_total', 'Lines that paced captures have lost')
          .inc(pacer.lostLines);
      }
      return EMPTY;
    });
  }
}

export const linkWith = (source: Provider): ServiceModule => ({
  service: 'LinkService',
  controllers: [LinkController],
  providers: [source],
});

export const linkModule = (runtime: Runtime): ServiceModule =>
  linkWith({ provide: CodeSource, useValue: new RemoteCodeSource(runtime) });
