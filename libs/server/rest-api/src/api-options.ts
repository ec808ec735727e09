import type { ServiceView } from '@scantwin/api-types';
import type { JobQueue } from '@scantwin/jobs';
import type { OpenBoard } from './workbench/stoppable-board';

export const API_OPTIONS = Symbol('API_OPTIONS');

/** What differs between `serve`, where everything is in one process, and `scan-api`. */
export interface ApiOptions {
  readonly port: number;
  readonly queue: JobQueue;
  readonly openBoard: OpenBoard;
  readonly pipeline: {
    readonly isOneProcess: boolean;
    status(): Promise<ServiceView[]>;
  };
}
