import { Inject, Injectable } from '@nestjs/common';
import { type Stage, STAGES } from '@scantwin/rpc';
import { Runtime } from '@scantwin/runtime';

/** The samples that have passed through each stage in this process. */
@Injectable()
export class SampleCounts {
  private readonly counts = new Map<Stage, number>();

  constructor(@Inject(Runtime) private readonly runtime: Runtime) {}

  /** Lists a stage before its first sample. */
  register(stage: Stage): void {
    this.add(stage, 0);
  }

  add(stage: Stage, samples: number): void {
    this.counts.set(stage, (this.counts.get(stage) ?? 0) + samples);
    this.runtime.metrics
      .counter('scantwin_samples_total', 'Samples that have passed through a stage', ['stage'])
      .inc({ stage }, samples);
  }

  list(): { name: Stage; samples: number }[] {
    return STAGES.flatMap((name) => {
      const samples = this.counts.get(name);
      return samples === undefined ? [] : [{ name, samples }];
    });
  }
}
