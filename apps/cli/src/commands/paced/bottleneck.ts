import type { ServiceUsage } from '../usage';
import type { Bottleneck } from './verdict';

const ALWAYS_BUSY_SHARE = 0.85;
const FULL_MACHINE_SHARE = 0.85;

const percent = (share: number): string => `${Math.min(Math.round(100 * share), 100)} %`;

/** Which process held a run back. `cores` is given if they all share this machine. */
export function bottleneckOf(processes: readonly ServiceUsage[], cores?: number): Bottleneck {
  const { name, busyShare } = processes.reduce((most, next) =>
    next.busyShare > most.busyShare ? next : most,
  );
  const usedCores = processes.reduce((sum, { cpuCores }) => sum + cpuCores, 0);
  const busy = `busy ${percent(busyShare)} of the time`;
  if (cores !== undefined && usedCores >= FULL_MACHINE_SHARE * cores)
    return {
      name,
      reason: `${busy}, while all the processes used ${usedCores.toFixed(2)} of ${cores} cores`,
    };
  if (busyShare >= ALWAYS_BUSY_SHARE) return { name, reason: busy };
  return {
    name,
    reason: `the busiest process, but only ${busy}. Look for pauses from other programs, or for a slow network`,
  };
}
