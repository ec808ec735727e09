import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { CodeBatch, Setup } from '@scantwin/board';
import { BlockMemory } from '@scantwin/kernels';
import { blocks, diagnosticFromWire, frontEndStatus, Peer, problemIn, setups } from '@scantwin/rpc';
import { Runtime } from '@scantwin/runtime';
import type { CodeSource } from './code-source';

@Injectable()
export class RemoteCodeSource implements CodeSource, OnApplicationShutdown {
  private readonly frontEnd: Peer<'FrontEndService'>;

  constructor(@Inject(Runtime) runtime: Runtime) {
    this.frontEnd = new Peer('FrontEndService', { name: 'analog-front-end', ...runtime.services });
    runtime.readiness.add(async () => {
      const { services } = await frontEndStatus(runtime.services.address, runtime.services);
      return problemIn(services, ['analog-front-end']);
    });
  }

  async *codes(boardId: string, lines: number, blockSamples: number): AsyncGenerator<CodeBatch> {
    const memory = new BlockMemory();
    let setup: Setup | undefined;
    let sequence = 0;
    for await (const response of this.frontEnd.stream('StreamCodes', { boardId, lines, blockSamples })) {
      if (response.setup || !setup) setup = setups.fromWire(response.setup);
      yield {
        setup,
        block: response.block ? blocks.fromWire(response.block, sequence++, memory) : undefined,
        diagnostics: response.diagnostics.map(diagnosticFromWire),
      };
    }
  }

  onApplicationShutdown(): void {
    this.frontEnd.close();
  }
}
