import path from 'node:path';
import { type Diagnostic, failures, formatDiagnostic, isHostMistake } from '@scantwin/diagnostics';
import { type MeasuredReport, qualitySummary, type ScanReport } from '@scantwin/driver';
import type { VerdictFlags } from '../options';
import { columns, print, printJson } from '../output';

const samplesText = (samples: number): string =>
  `${samples < 50e3 ? samples : `${(samples / 1e6).toFixed(1)} million`} samples`;

/** What a summary tells that the report does not hold. */
export interface ScanFacts {
  /** What to call the page. */
  readonly source: string;
  readonly folder: string;
  readonly seconds: number;
  /** What set the chip up, if the reference firmware did not, as in `bring-up.txt (console script)`. */
  readonly setUpBy?: string;
  /** Where in the user's files a diagnostic arose, as in `bring-up.txt:12`. */
  readonly placeOf?: (entry: Diagnostic) => string | undefined;
}

const LESS_LIGHT =
  'Use less light (a lower optics.illuminanceLux) or a shorter line (a higher clock.hz), in a file for --board';
const MORE_LIGHT =
  'Use more light (a higher optics.illuminanceLux) or a longer line (a lower clock.hz), in a file for --board';

/** The registers are the reference firmware's, so its user can only change the board. */
const BOARD_ADVICE: Partial<Record<Diagnostic['code'], string>> = {
  'sensor-saturated': LESS_LIGHT,
  'white-clipped': LESS_LIGHT,
  'no-signal': MORE_LIGHT,
};

function verdict({ diagnostics, set }: MeasuredReport, { setUpBy }: ScanFacts): string[] {
  const errors = diagnostics.filter(isHostMistake);
  if (errors.length === 0) return [];
  const codes = [...new Set(errors.map(({ code }) => code))];
  const hasOwnRegisters = setUpBy !== undefined || Object.keys(set).length > 0;
  const forBoard = hasOwnRegisters ? undefined : codes.map((code) => BOARD_ADVICE[code]).find(Boolean);
  const [first] = errors;
  const advice = forBoard ?? [`Start with this: ${first.message}`, first.advice].filter(Boolean).join('. ');
  return [
    `This scan has ${errors.length === 1 ? 'an error' : `${errors.length} errors`}, so do not trust its picture: ${codes.join(', ')}.`,
    `${advice}.`,
  ];
}

export function scanSummary(report: MeasuredReport, facts: ScanFacts): string[] {
  const { source, folder, seconds, setUpBy } = facts;
  const gains = Object.entries(report.calibration).map(([input, { gain }]) => `${input} ${gain.toFixed(2)}`);
  return [
    `Scanned ${source} through the ${report.chip.toUpperCase()} (${report.sensor}, seed ${report.seed}${report.ideal ? ', ideal' : ''}).`,
    ...(setUpBy === undefined ? [] : [`The chip was set up by ${setUpBy}.`]),
    `${report.width} × ${report.height} pixels from ${samplesText(report.samples)}, in ${seconds.toFixed(1)} s.${gains.length > 0 ? ` Gains: ${gains.join(', ')}.` : ''}`,
    ...qualitySummary(report),
    ...columns([
      [path.join(folder, 'scan.png'), 'the corrected picture'],
      [path.join(folder, 'raw.tiff'), "the ADC's codes"],
      [path.join(folder, 'report.html'), 'pictures, plots and diagnostics, for a browser'],
      [path.join(folder, 'report.json'), 'figures, the board, calibration and diagnostics'],
    ]),
    ...verdict(report, facts),
  ];
}

/** An `expect` line that does not hold fails a scan as it fails `run`, whatever the flags. */
export const hasScanFailed = ({ diagnostics }: ScanReport, flags: VerdictFlags): boolean =>
  failures(diagnostics, flags).length > 0 || diagnostics.some(({ code }) => code === 'expect-failed');

export function printDiagnostics(
  diagnostics: readonly Diagnostic[],
  { placeOf }: Pick<ScanFacts, 'placeOf'>,
): void {
  for (const entry of diagnostics)
    console.error([placeOf?.(entry), formatDiagnostic(entry)].filter(Boolean).join(': '));
}

/** Ends any command that has scanned: the diagnostics, the summary or the JSON, and the exit status. */
export async function concludeScan(
  report: MeasuredReport,
  facts: ScanFacts,
  flags: VerdictFlags & { readonly json?: boolean },
): Promise<void> {
  printDiagnostics(report.diagnostics, facts);
  if (hasScanFailed(report, flags)) process.exitCode = 1;
  await (flags.json ? printJson(report) : print(...scanSummary(report, facts)));
}
