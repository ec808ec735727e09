import type { CarriageStatus } from '@scantwin/board';
import { type DiagnosticLog, InputError } from '@scantwin/diagnostics';
import type { CapturedLine, CoverageReport, Host, RegisterName } from '@scantwin/host';
import { parseWhole } from './numbers';

export interface Result {
  readonly value?: number;
  readonly sdo?: string;
  readonly miso?: bigint;
  readonly lines?: readonly CapturedLine[];
  readonly width?: number;
  readonly height?: number;
  readonly carriage?: CarriageStatus;
  readonly coverage?: CoverageReport;
  readonly script?: string;
  readonly help?: readonly string[];
}

/** What commands in one session share. */
export interface CommandContext {
  readonly host: Host;
  /** The path of a file that a command names. It throws where files may not be named. */
  resolve(file: string): string;
  coverage(): CoverageReport;
  script(): string;
  /** What has been reported and not yet expected. */
  readonly unexpected: DiagnosticLog;
  lastCapture: readonly CapturedLine[];
  savedSnapshot?: string;
}

export interface Command {
  /** Its words, then its arguments in capitals; those in brackets may be left out. */
  readonly usage: string;
  readonly summary: string;
  readonly run: (args: readonly string[], context: CommandContext) => Promise<Result | void> | Result | void;
}

export function parseRegister(text: string): RegisterName {
  if (!/^[\d-]/.test(text)) return text;
  const [first, second, ...rest] = text.split(':');
  if (rest.length > 0) throw new InputError(`an address is ADDR or PAGE:ADDR, not "${text}"`);
  return second === undefined
    ? parseWhole(first, 'the address')
    : [parseWhole(first, 'the page'), parseWhole(second, 'the address')];
}
