import { Inject, Injectable } from '@nestjs/common';
import {
  ringFolderFrom,
  ringFolderProblem,
  RingWriter,
  type ServerStream,
  type Stage,
  sweepRings,
} from '@scantwin/rpc';
import { Runtime } from '@scantwin/runtime';
import { IDLE_MS } from './idle';

/** This process's ring folder, and the rings of the sample streams that it serves. */
@Injectable()
export class Rings {
  /** False if rings are off, or the folder cannot hold them. */
  readonly folder: string | false;

  constructor(
    @Inject(Runtime) private readonly runtime: Runtime,
    @Inject(IDLE_MS) private readonly idleMs: number,
  ) {
    const folder = ringFolderFrom(runtime.environment);
    const problem = folder && ringFolderProblem(folder);
    this.folder = problem ? false : folder;
    if (this.folder) sweepRings(this.folder);
    // Many systems lack the default folder, and that is no mistake.
    const level = runtime.environment.SCANTWIN_RING_DIR ? 'warn' : 'debug';
    if (problem)
      runtime.logger[level]({ problem }, 'SCANTWIN_RING_DIR cannot hold rings, so samples go over gRPC');
  }

  /** `name` is the one in the call's request. */
  async using(
    stage: Stage,
    name: string,
    call: ServerStream,
    work: (ring: RingWriter) => Promise<void>,
  ): Promise<void> {
    const sent = this.runtime.metrics.counter(
      'scantwin_sent_bytes_total',
      'Bytes of samples that a stage has sent, by the way that they took',
      ['stage', 'via'],
    );
    const ring = new RingWriter({
      folder: this.folder,
      name,
      call,
      patienceMs: this.idleMs,
      onBytes: (count, via) => sent.inc({ stage, via }, count),
    });
    await work(ring).finally(() => ring.close());
  }
}
