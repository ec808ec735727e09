import type { ProcessUsage } from '@scantwin/runtime';
import { columns } from '../output';

export type Reading = ProcessUsage & { readonly name: string };

export interface ServiceUsage {
  readonly name: string;
  /** The same for services that share a process. Each then has the figures of the whole process. */
  readonly process: string;
  /** 1 is one core, all the time. */
  readonly cpuCores: number;
  /** The share of the time in which it had work, whether or not a core was free. */
  readonly busyShare: number;
  readonly peakMemoryMegabytes: number;
}

/** What each service used between two readings. */
export const usageBetween = (
  before: readonly Reading[],
  after: readonly Reading[],
  seconds: number,
): ServiceUsage[] =>
  after.map(({ name, process, cpuSeconds, busySeconds, peakMemoryBytes }) => {
    const earlier = before.find((reading) => reading.name === name);
    return {
      name,
      // A service of release 0.1.0 does not name its process.
      process: process || name,
      cpuCores: (cpuSeconds - (earlier?.cpuSeconds ?? 0)) / seconds,
      busyShare: (busySeconds - (earlier?.busySeconds ?? 0)) / seconds,
      peakMemoryMegabytes: peakMemoryBytes / 1e6,
    };
  });

/** One entry for each process. */
export const byProcess = (usage: readonly ServiceUsage[]): ServiceUsage[] =>
  usage.flatMap((entry) => {
    const [first, ...others] = usage.filter(({ process }) => process === entry.process);
    if (entry !== first) return [];
    return others.length === 0 ? entry : { ...entry, name: 'the services, in one process' };
  });

export const usageLines = (usage: readonly ServiceUsage[]): string[] => [
  'Each process',
  ...columns(
    byProcess(usage).map(({ name, cpuCores, peakMemoryMegabytes }) => [
      name,
      `${cpuCores.toFixed(2)} cores`,
      `${peakMemoryMegabytes.toFixed(0)} MB at most`,
    ]),
  ),
];
