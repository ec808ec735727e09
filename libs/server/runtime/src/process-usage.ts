import { randomUUID } from 'node:crypto';

/** What this process has used since it started. */
export interface ProcessUsage {
  /** Differs between processes. A process id would not: in a container it is always 1. */
  readonly process: string;
  readonly cpuSeconds: number;
  /** For how long the main thread has had work, whether or not a core was free for it. */
  readonly busySeconds: number;
  readonly memoryBytes: number;
  readonly peakMemoryBytes: number;
}

const PROCESS = randomUUID();

export function processUsage(): ProcessUsage {
  const { user, system } = process.cpuUsage();
  return {
    process: PROCESS,
    cpuSeconds: (user + system) / 1e6,
    busySeconds: performance.eventLoopUtilization().active / 1e3,
    memoryBytes: process.memoryUsage.rss(),
    peakMemoryBytes: 1024 * process.resourceUsage().maxRSS,
  };
}
