import type { Diagnostic, DiagnosticCode, Severity } from '@scantwin/diagnostics';
import type * as Wire from '../generated/messages';

export const diagnosticToWire = ({ register, field, ...rest }: Diagnostic): Wire.Diagnostic => ({
  ...rest,
  registerName: register,
  fieldName: field,
});

export function diagnosticFromWire(wire: Wire.Diagnostic__Output): Diagnostic {
  const {
    code,
    severity,
    message,
    count,
    advice,
    registerName: register,
    fieldName: field,
    section,
    assumed,
    frame,
    line,
    picoseconds,
  } = wire;
  const details = Object.entries({
    advice,
    register,
    field,
    section,
    assumed,
    frame,
    line,
    picoseconds,
  }).filter(([, value]) => value !== undefined);
  return {
    code: code as DiagnosticCode,
    severity: severity as Severity,
    message,
    count,
    ...Object.fromEntries(details),
  };
}
