import { type Diagnostic, diagnostic, type DiagnosticCode, type Severity } from '@scantwin/diagnostics';
import type { RegisterTable } from '@scantwin/registers';

/** One thing that a datasheet forbids or warns of. */
export interface Rule<Field extends string = string> {
  readonly when: boolean;
  readonly code: DiagnosticCode;
  /** The field that is most to blame. */
  readonly field?: Field;
  readonly section: string;
  readonly message: string;
  readonly advice?: string;
  /** The severity, if it is not the code's usual one. */
  readonly severity?: Severity;
  /** Set if it rests on a ruling that the datasheet does not state: what the model assumes. */
  readonly assumed?: string;
}

/** A field, and its first register. */
export const placeOfField = (
  table: RegisterTable,
  field: string | undefined,
): Pick<Diagnostic, 'field' | 'register'> => ({
  field,
  register: field && table.at(table.field(field).slices[0].address)?.name,
});

/** The diagnostics of the rules that are broken. */
export const broken = (table: RegisterTable, rules: readonly Rule[]): Diagnostic[] =>
  rules
    .filter((rule) => rule.when)
    .map(({ code, message, field, section, advice, severity, assumed }) =>
      diagnostic(code, message, {
        section,
        advice,
        ...(severity && { severity }),
        ...(assumed && { assumed }),
        ...placeOfField(table, field),
      }),
    );
