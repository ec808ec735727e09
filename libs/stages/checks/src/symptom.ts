import { type Diagnostic, diagnostic, type DiagnosticCode } from '@scantwin/diagnostics';
import type { JudgedLine, Remedy } from './line';
import { ruleBehind } from './rules';

/** Something that is wrong with one input's signal in one line. */
export interface Symptom {
  readonly code: DiagnosticCode;
  readonly input: string;
  readonly what: string;
  /** The likely cause, as far as the signal tells. */
  readonly cause: string;
  readonly advice: string;
  readonly remedy?: Remedy;
  /** It will end by itself. */
  readonly isTransient?: boolean;
}

export const percent = (share: number): string =>
  `${(100 * share).toFixed(Math.abs(share) < 0.0995 ? 1 : 0).replace('-0.0', '0.0')} %`;

const PLACES = { page: 'on the page', white: 'on the white lid', dark: 'in the dark' };

/** The rule's field, or else the one that the signal points to. After an error, the signal's evidence misleads. */
function placeOf(
  { remedy, input, isTransient }: Symptom,
  rule: Diagnostic | undefined,
  line: JudgedLine,
): Pick<Diagnostic, 'field' | 'register'> {
  if (rule?.field !== undefined) return { field: rule.field, register: rule.register };
  if (!remedy || isTransient || rule?.severity === 'error') return {};
  return line.placeOf(remedy, input, line.turn);
}

/** The outcome decides the severity, and a broken rule supplies the reason. */
export function diagnosticOf(symptom: Symptom, line: JudgedLine): Diagnostic {
  const { scene, rules, cursor } = line;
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
    ...placeOf(symptom, rule, line),
    ...(rule?.severity === 'error' && rule.assumed !== undefined && { assumed: rule.assumed }),
  });
}
