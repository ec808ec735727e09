import { catalogue, type DiagnosticCode, type Severity } from './catalogue';

export interface Diagnostic {
  readonly code: DiagnosticCode;
  /** `error`, which is a mistake of the host's, `warning` or `info`. */
  readonly severity: Severity;
  /** What happened. */
  readonly message: string;
  /** What to do about it. */
  readonly advice?: string;
  readonly register?: string;
  readonly field?: string;
  /** The section of the chip's datasheet. */
  readonly section?: string;
  /** Set if it rests on a ruling that the datasheet does not state: what the model assumes. */
  readonly assumed?: string;
  /** The serial frame at which it first happened, counted from 1. */
  readonly frame?: number;
  /** The board's line at which it first happened, counted from 0. */
  readonly line?: number;
  /** The time in an outside simulator at which it first happened. */
  readonly picoseconds?: number;
  /** How often it happened. */
  readonly count: number;
}

type Details = Partial<Omit<Diagnostic, 'code' | 'message'>>;

export const diagnostic = (code: DiagnosticCode, message: string, details: Details = {}): Diagnostic => ({
  code,
  severity: catalogue[code].severity,
  message,
  count: 1,
  ...details,
});

export const isHostMistake = ({ severity }: Diagnostic): boolean => severity === 'error';

/** The lowest severity that fails a test. */
export type FailOn = Exclude<Severity, 'info'>;

/** The diagnostics that fail a test. `strict` is short for failing on errors. With neither option, none fails. */
export function failures(
  diagnostics: readonly Diagnostic[],
  { strict, failOn = strict ? 'error' : undefined }: { readonly strict?: boolean; readonly failOn?: FailOn },
): Diagnostic[] {
  if (failOn === undefined) return [];
  return diagnostics.filter(({ severity }) => severity === 'error' || severity === failOn);
}

export function formatDiagnostic(entry: Diagnostic): string {
  const { severity, code, message, advice, section, assumed, count } = entry;
  return [
    `${severity} ${code}: ${message}${section === undefined ? '' : ` (datasheet ${section})`}.`,
    advice && `${advice}.`,
    assumed && `[assumed: ${assumed}]`,
    entry.picoseconds !== undefined && `[at ${entry.picoseconds / 1000} ns]`,
    count > 1 && `[${count} times]`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The checks on the signal. Their messages give measured shares, which differ from one repeat to the next. */
const MEASURED = new Set<DiagnosticCode>([
  'sensor-saturated',
  'white-clipped',
  'black-clipped',
  'black-too-high',
  'no-signal',
  'gain-moves',
  'offset-moves',
]);

/** A key that a diagnostic shares with its repeats. Late read-backs have one cause, whatever values they name. */
export function causeOf({ code, severity, message }: Diagnostic): string {
  if (code === 'late-read-back') return code;
  return `${severity} ${code} ${MEASURED.has(code) ? message.replace(/-?[\d.]+ %/g, '') : message}`;
}

/** Collects diagnostics. Repeats are counted, not listed. */
export class DiagnosticLog {
  private readonly entries = new Map<string, Diagnostic>();

  add(...diagnostics: readonly Diagnostic[]): void {
    for (const entry of diagnostics) {
      const key = causeOf(entry);
      const first = this.entries.get(key);
      this.entries.set(key, first ? { ...first, count: first.count + entry.count } : entry);
    }
  }

  list(): Diagnostic[] {
    // Keys go in one order, so that a report has the same bytes whether or not its diagnostics crossed the wire.
    return [...this.entries.values()].map(({ code, severity, message, ...rest }) => ({
      code,
      severity,
      message,
      ...(Object.fromEntries(Object.entries(rest).sort(([a], [b]) => (a < b ? -1 : 1))) as typeof rest),
    }));
  }

  /** Returns what was collected, and forgets it. */
  take(): Diagnostic[] {
    if (this.entries.size === 0) return [];
    const all = this.list();
    this.entries.clear();
    return all;
  }
}
