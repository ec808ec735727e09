import type { Description } from '@scantwin/chips';
import { parseHertz } from '@scantwin/console';
import { formatDiagnostic, hex, InputError, isHostMistake, megahertz } from '@scantwin/diagnostics';
import { readBytes, writeWhole } from '@scantwin/files';
import {
  type CheckReport,
  checkTrace,
  type Difference,
  parseTrace,
  type TraceOptions,
} from '@scantwin/traces';
import { junitXml, type TestCase } from '../junit';
import type { TestFlags } from '../options';
import { columns, print, printJson } from '../output';
import { usingTestBoard } from '../test-aids';

export interface CheckFlags extends TestFlags, TraceOptions {
  readonly clock?: string;
  readonly junit?: string;
}

const MAX_BYTES = 64 << 20;
const round = (value: number): number => Number(value.toPrecision(5));

/** A description's names end in their units. */
const UNITS: Readonly<Record<string, (value: number) => string>> = {
  Hz: megahertz,
  Seconds: (value) => `${round(1e6 * value)} µs`,
  Volts: (value) => `${round(value)} V`,
  Pixels: (value) => `${value} pixels`,
  AdcClocks: (value) => `${value} ADC clocks`,
  Lsb: (value) => `${value} LSB`,
  Percent: (value) => `${value} %`,
  Milliwatts: (value) => `${round(value)} mW`,
};

function describe(setup: Description): string[][] {
  return Object.entries(setup).map(([name, value]) => {
    const unit =
      typeof value === 'string' ? undefined : Object.keys(UNITS).find((suffix) => name.endsWith(suffix));
    const show = (part: string | number | boolean): string =>
      typeof part === 'boolean'
        ? part
          ? 'yes'
          : 'no'
        : typeof part === 'string'
          ? part
          : unit
            ? UNITS[unit](part)
            : String(round(part));
    const label = name
      .slice(0, name.length - (unit?.length ?? 0))
      .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    return [
      label.replace(/\b(adc|sh|dac|pga|agc|lvds)\b/g, (word) => word.toUpperCase()),
      typeof value === 'object'
        ? Object.entries(value)
            .map(([key, part]) => `${key} ${show(part)}`)
            .join(', ')
        : show(value),
    ];
  });
}

/** One thing that is given in two ways takes one row. */
function merged(rows: readonly string[][]): string[][] {
  const byLabel = new Map<string, string[]>();
  for (const [label, value] of rows) byLabel.set(label, [...(byLabel.get(label) ?? []), value]);
  return [...byLabel].map(([label, values]) => [label, values.join(', ')]);
}

const explain = ({ twin, captured }: Difference): string =>
  `the chip answered ${hex(captured)}, and the twin ${hex(twin)}`;

function summary(
  file: string,
  { read, chip, format, frames, setup, diagnostics, differences, answersCompared }: CheckReport,
): string[] {
  const mistakes = diagnostics.filter(isHostMistake).length;
  return [
    `${file} (${format}): ${frames} frame${frames === 1 ? '' : 's'} to the ${chip.toUpperCase()}, from ${read.columns.join(', ')}`,
    ...read.notes.map((note) => `${note}.`),
    '',
    ...columns(merged(describe(setup))),
    '',
    ...diagnostics.map((entry) => `${file}:${entry.line}: ${formatDiagnostic(entry)}`),
    ...differences.map((difference) => `${file}:${difference.line}: ${explain(difference)}`),
    ...(answersCompared > 0
      ? [`${differences.length} of the chip's ${answersCompared} answers differ from the twin's.`]
      : []),
    mistakes === 0 ? 'No host mistakes.' : `${mistakes} host mistake${mistakes === 1 ? '' : 's'}.`,
  ];
}

function testCases({ diagnostics, differences, answersCompared }: CheckReport): TestCase[] {
  const mistakes = diagnostics
    .filter(isHostMistake)
    .map((entry) => ({ name: `line ${entry.line}: ${entry.code}`, failure: formatDiagnostic(entry) }));
  const failure =
    differences.map((difference) => `line ${difference.line}: ${explain(difference)}`).join('\n') ||
    undefined;
  return [
    ...(mistakes.length > 0 ? mistakes : [{ name: 'no host mistakes' }]),
    ...(answersCompared > 0 ? [{ name: "the chip's answers are the twin's", failure }] : []),
  ];
}

/** No chip runs at less than a kilohertz, so such a number has lost its unit. */
function clockOf(text: string): number {
  const hz = parseHertz(text.replaceAll(' ', ''));
  if (hz >= 1e3 && hz <= 1e9) return hz;
  throw new InputError(`--clock must be from 1 kHz to 1 GHz, as in 15e6 or 15MHz, not "${text}"`);
}

export async function check(file: string, flags: CheckFlags): Promise<void> {
  const clockHz = flags.clock === undefined ? undefined : clockOf(flags.clock);
  const trace = parseTrace(await readBytes(file, MAX_BYTES), file, flags);
  const options = {
    clockHz,
    frameClocks: flags.wordBits,
    isBoardKnown: flags.board !== undefined || flags.preset !== undefined,
  };
  const report = await usingTestBoard(flags, (board) => checkTrace(board, trace, options));
  if (report.diagnostics.some(isHostMistake) || report.differences.length > 0) process.exitCode = 1;
  if (flags.junit) await writeWhole(flags.junit, junitXml(file, testCases(report)));
  await (flags.json ? printJson(report) : print(...summary(file, report)));
}
