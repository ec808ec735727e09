import { CORRECT_IT, quoted, refusal, type TraceStep } from './trace';

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(ms|msecs?|millis|milliseconds?)$/, 1e-3],
  [/^([uµμ]s|usecs?|micros|microseconds?)$/, 1e-6],
  [/^(ns|nsecs?|nanoseconds?)$/, 1e-9],
  [/^(ps|picoseconds?)$/, 1e-12],
  [/^fs$/, 1e-15],
];

/** The seconds in the unit that a name holds, as `Time [ns]`, `delay_ms` and `delayMicroseconds` do. */
export function unitIn(name: string): number | undefined {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-zµμ]+/);
  return UNITS.find(([pattern]) => words.some((word) => pattern.test(word)))?.[1];
}

/** A time such as `50 ms`. One with no unit is in `unitSeconds`, if that is given. */
export function secondsIn(text: string, unitSeconds?: number): number | undefined {
  const [, digits, unit] = /^([-+]?(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?) ?([a-zµμ]*)$/i.exec(text) ?? [];
  const scale = unit ? unitIn(unit.toLowerCase()) : unitSeconds;
  const seconds = Number(digits?.replace(',', '.')) * (scale ?? NaN);
  return Number.isFinite(seconds) ? seconds : undefined;
}

/** A spreadsheet may group thousands. Only a number that also has a decimal mark shows which mark is which. */
function ungrouped(text: string): string {
  const [, whole, mark, fraction] = /^(\d{1,3}(?:([,. ])\d{3})+)(?!\2)[.,](\d+)$/.exec(text) ?? [];
  return whole ? `${whole.replaceAll(mark, '')}.${fraction}` : text;
}

/** The time of a capture's row: a number, a time of day, or a date with a time. */
export function stampIn(text: string, unitSeconds: number, line: number): number {
  const [, hours = 0, minutes, rest] = /(?:^|T| )(?:(\d+):)?(\d+):(\d+(?:[.,]\d+)*)/.exec(text) ?? [];
  const [whole, ...fraction] = rest?.split(/[.,]/) ?? [];
  const seconds = rest
    ? 3600 * Number(hours) +
      60 * Number(minutes) +
      Number(
        `${whole}.${fraction.map((part) => (fraction.length > 1 ? part.padStart(3, '0') : part)).join('')}`,
      )
    : secondsIn(ungrouped(text), unitSeconds);
  if (seconds === undefined) throw refusal(line, `${quoted(text)} is not a time`, CORRECT_IT);
  return seconds;
}

/** A wait, if the text is one, as in `wait 50ms`. A note may follow. */
export function waitIn(text: string, line: number): TraceStep | undefined {
  const [, number, unit] = /^(?:wait|delay|sleep|pause)[ :=]*([\d.][\d.e-]*) ?([a-zµμ]*)/i.exec(text) ?? [];
  if (!number) return undefined;
  const seconds = Number(number) === 0 ? 0 : secondsIn(number + unit);
  if (seconds === undefined)
    throw refusal(line, `${quoted(text)} is not a time with its unit`, 'write it as in "wait 50ms"');
  return { kind: 'wait', line, seconds };
}
