import type { Action, Outcome } from '@scantwin/board';
import { causeOf, type Diagnostic } from '@scantwin/diagnostics';
import type { Observer } from '@scantwin/host';

const MAX_FINDINGS = 50;
const CHANGES: readonly Action['kind'][] = [
  'input',
  'pin',
  'pulse',
  'clock',
  'line',
  'timing',
  'fault',
  'clear-faults',
  'restore',
];

/** What readings have heard since the host last changed something. A board reports a bad signal only once in that time. */
export class Findings implements Observer {
  private readonly byCause = new Map<string, Diagnostic>();

  performed({ kind }: Action, { frames }: Outcome): void {
    if (frames.length > 0 || CHANGES.includes(kind)) this.byCause.clear();
  }

  /** Gives them all, the oldest first. */
  add(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    for (const entry of diagnostics) this.byCause.set(causeOf(entry), entry);
    for (const cause of [...this.byCause.keys()].slice(0, -MAX_FINDINGS)) this.byCause.delete(cause);
    return [...this.byCause.values()];
  }
}
