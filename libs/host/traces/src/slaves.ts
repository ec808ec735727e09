import type { Board } from '@scantwin/board';
import type { Diagnostic } from '@scantwin/diagnostics';

// What a check adds on a board with several chips. A slave's diagnostics begin with its place, as in `chip 1:`.

const positionOf = ({ message }: Diagnostic): number => Number(/^chip (\d+): /.exec(message)?.[1] ?? 0);

/** The device address of the chip that a diagnostic is about. */
export function deviceOf(entry: Diagnostic, { info }: Board): number {
  const level = info.hardware.chips?.[positionOf(entry)].ce ?? 0;
  return level === 'z' ? 2 : level;
}

/**
 * What is wrong with the slaves among `devices` while chip 0 runs. That shows only as a line passes. The trace has ended, so
 * the host will not bring them into step later; but it may leave one stopped on purpose, as it may chip 0.
 */
export async function judgeSlaves(board: Board, devices: ReadonlySet<number>): Promise<Diagnostic[]> {
  if ((board.info.hardware.chips?.length ?? 1) === 1) return [];
  const outcomes = await board.perform([
    { kind: 'select', chip: 'all' },
    { kind: 'skip', lines: 1 },
    { kind: 'select', chip: 0 },
  ]);
  return outcomes
    .flatMap(({ diagnostics }) => diagnostics)
    .filter((entry) => positionOf(entry) > 0 && devices.has(deviceOf(entry, board)))
    .map((entry): Diagnostic => {
      if (entry.code === 'out-of-step') return { ...entry, severity: 'error' };
      const isStopped = entry.code === 'not-running' || entry.code === 'powered-down';
      return isStopped ? { ...entry, severity: 'warning' } : entry;
    });
}
