import type { Diagnostic, DiagnosticCode } from '@scantwin/diagnostics';
import type { Remedy } from './line';

// What the chips' rules mean for the checks on the signal.

const SENSOR_CODES: readonly DiagnosticCode[] = [
  'no-transfer-pulse',
  'no-sh-interval',
  'sensor-clock',
  'sensor-reset',
  'sensor-overclocked',
  'line-too-short',
  'lamp-off',
  'pin-overridden',
];
const INPUT_CODES: readonly DiagnosticCode[] = [
  'input-protection-on',
  'bias-left-on',
  'input-select',
  'input-polarity',
  'input-bias',
  'input-droop',
  'sample-edges',
  'sample-timing',
  'source-follower-range',
  'cfa-setup',
  'dac-disabled',
  'timing-mode',
];

/** A test pattern takes the place of the ADC's codes. */
export const hidesInputs = (rules: readonly Diagnostic[]): boolean =>
  rules.some(({ code }) => code === 'test-pattern-on');

/** Under a test pattern, nothing about the inputs or the sensor is a mistake. */
export const withoutHiddenInputs = (rules: Diagnostic[]): Diagnostic[] =>
  hidesInputs(rules)
    ? rules.filter(({ code }) => !SENSOR_CODES.includes(code) && !INPUT_CODES.includes(code))
    : rules;

/** A state that a datasheet's own start-up holds for a time, with the line timing running. */
export const isStartUpStep = ({ code }: Diagnostic): boolean =>
  code === 'input-protection-on' || code === 'bias-left-on';

/** The host has steps of the datasheet's start-up still to take. */
export const isHalfSetUp = (rules: readonly Diagnostic[]): boolean =>
  rules.some(
    (rule) =>
      isStartUpStep(rule) ||
      rule.code === 'baseline-not-written' ||
      (rule.code === 'dll-setup' && rule.severity === 'error'),
  );

const LEVEL_CAUSES: readonly DiagnosticCode[] = [
  'dll-setup',
  'input-protection-on',
  'bias-left-on',
  'input-polarity',
  'input-bias',
  'sample-edges',
  'sample-timing',
  'timing-mode',
  'line-window',
  'cfa-setup',
  'dac-disabled',
  'calibration-setup',
  'calibration-out-of-reach',
  'calibration-unfinished',
  'calibration-cut-short',
  'calibration-not-started',
  'loop-lock-up',
  'partial-write',
];

/** The rules that can explain each symptom, the likeliest first. */
const CAUSES: Partial<Record<DiagnosticCode, readonly DiagnosticCode[]>> = {
  'sensor-saturated': ['no-transfer-pulse', 'line-setup', 'partial-write'],
  'white-clipped': LEVEL_CAUSES,
  'black-clipped': LEVEL_CAUSES,
  'black-too-high': LEVEL_CAUSES,
  'no-signal': ['powered-down', 'input-select', ...SENSOR_CODES, ...LEVEL_CAUSES],
  'gain-moves': ['calibration-on-page'],
  'offset-moves': ['line-window', 'input-bias', 'input-droop'],
};

const inputNamed = ({ message }: Diagnostic): string | undefined =>
  /\binput ([A-Z][A-Z\d]*)\b/.exec(message)?.[1];

/** A rule that names one input says nothing of the others. */
const concerns = (rule: Diagnostic, input: string): boolean => (inputNamed(rule) ?? input) === input;

/** For a mistake that a stage has found, since a stage knows no registers. */
export function remedyFor(entry: Diagnostic): { remedy: Remedy; input?: string } | undefined {
  const input = inputNamed(entry);
  if (entry.code === 'sample-timing' && input !== undefined) return { remedy: 'move-sample', input };
  if (entry.code === 'input-polarity') return { remedy: 'change-polarity' };
  // A clear gate can also end the readout early.
  if (entry.code === 'line-too-short' && entry.advice === 'Lengthen the line')
    return { remedy: 'lengthen-line' };
  return undefined;
}

/** The broken rule that best explains a symptom: an error before a warning. */
export function ruleBehind(
  symptom: { readonly code: DiagnosticCode; readonly input: string },
  rules: readonly Diagnostic[],
): Diagnostic | undefined {
  const likely = (CAUSES[symptom.code] ?? []).flatMap((code) =>
    rules.filter((rule) => rule.code === code && concerns(rule, symptom.input)),
  );
  return (
    likely.find(({ severity }) => severity === 'error') ??
    likely.find(({ severity }) => severity === 'warning')
  );
}
