import { type Diagnostic, diagnostic, type DiagnosticCode } from '@scantwin/diagnostics';
import type { JudgedLine } from './line';
import { ruleBehind } from './rules';

/** Something that is wrong with one input's signal in one line. */
export interface Symptom {
  readonly code: DiagnosticCode;
  readonly input: string;
  readonly what: string;
  /** The likely cause, as far as the signal tells. */
  readonly cause: string;
  readonly advice: string;
  /** It will end by itself. */
  readonly isTransient?: boolean;
}

export const percent = (share: number): string =>
  `${(100 * share).toFixed(Math.abs(share) < 0.0995 ? 1 : 0).replace('-0.0', '0.0')} %`;

const PLACES = { page: 'on the page', white: 'on the white lid', dark: 'in the dark' };

/** The outcome decides the severity, and a broken rule supplies the reason. */
export function diagnosticOf(symptom: Symptom, { scene, rules, cursor }: JudgedLine): Diagnostic {
  const { code, what, cause, advice, isTransient } = symptom;
  const rule = isTransient ? undefined : ruleBehind(symptom, rules);
  const named = rule && `the ${rule.severity} ${rule.code} (${rule.message})`;
  // A rule that only warns may have nothing to do with it, so the signal's own evidence stands beside it.
  const reason = rule?.severity === 'error' ? named : [named, cause].filter(Boolean).join(', or else ');
  return diagnostic(code, `${PLACES[scene]}, ${what}; the likely cause is ${reason}`, {
    severity: scene === 'page' && !isTransient ? 'error' : 'warning',
    advice:
      rule?.severity === 'error'
        ? (rule.advice ?? advice)
        : [rule?.advice, advice].filter(Boolean).join('. '),
    line: cursor.line,
    ...(rule?.field !== undefined && { field: rule.field, register: rule.register }),
    ...(rule?.severity === 'error' && rule.assumed !== undefined && { assumed: rule.assumed }),
  });
}
