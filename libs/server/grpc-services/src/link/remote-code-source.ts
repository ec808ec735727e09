import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { CodeBatch, Setup } from '@scantwin/board';
import { BlockMemory } from '@scantwin/kernels';
import {
  blocks,
  diagnosticFromWire,
  frontEndStatus,
  Peer,
  problemIn,
  RingReader,
  setups,
} from '@scantwin/rpc';
import { Runtime } from '@scantwin/runtime';
import { Rings } from '../calls/rings';
import type { CodeRequest, CodeSource } from './code-source';

@Injectable()
export class RemoteCodeSource implements CodeSource, OnApplicationShutdown {
  private readonly frontEnd: Peer<'FrontEndService'>;

  constructor(
    @Inject(Runtime) runtime: Runtime,
    @Inject(Rings) private readonly rings: Rings,
  ) {
    this.frontEnd = new Peer('FrontEndService', { name: 'analog-front-end', ...runtime.services });
    runtime.readiness.add(async () => {
      const { services } = await frontEndStatus(runtime.services.address, runtime.services);
      return problemIn(services, ['analog-front-end']);
    });
  }

  async *codes(request: CodeRequest): AsyncGenerator<CodeBatch> {
    const memory = new BlockMemory();
    const ring = new RingReader(this.rings.folder);
    let setup: Setup | undefined;
    let sequence = 0;
    try {
      for await (const response of this.frontEnd.stream('StreamCodes', { ...request, ring: ring.name })) {
        if (response.setup || !setup) setup = setups.fromWire(response.setup);
        yield {
          setup,
          block: response.block ? blocks.fromWire(response.block, sequence++, memory, ring) : undefined,
          diagnostics: response.diagnostics.map(diagnosticFromWire),
        };
      }
    } finally {
      ring.close();
    }
  }

  onApplicationShutdown(): void {
    this.frontEnd.close();
  }
}
