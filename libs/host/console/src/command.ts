import type { CarriageStatus, PinStatus, TimedLine } from '@scantwin/board';
import type { CalibrationReport } from '@scantwin/chips';
import type { DiagnosticLog } from '@scantwin/diagnostics';
import type { ScanReport } from '@scantwin/driver';
import type { CapturedLine, CoverageReport, Host } from '@scantwin/host';

export interface Result {
  readonly value?: number;
  readonly sdo?: string;
  readonly miso?: bigint;
  readonly lines?: readonly CapturedLine[];
  readonly latencyWords?: number;
  readonly picoseconds?: number;
  readonly timedLines?: readonly TimedLine[];
  readonly status?: PinStatus;
  readonly width?: number;
  readonly height?: number;
  readonly carriage?: CarriageStatus;
  /** A capture's file, and the inputs in it. */
  readonly file?: string;
  readonly inputs?: readonly string[];
  readonly calibration?: CalibrationReport;
  readonly report?: ScanReport;
  /** Where a scan's files are, if the command named a place. */
  readonly folder?: string;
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
  /** Set if the last capture went to a file: how many lines it gave. */
  linesInFile?: number;
  /** Takes the files of a scan that names no folder. Without it, they are not kept. */
  scanFolder?: string;
  savedSnapshot?: string;
}

export interface Command {
  /** The command's words, then its arguments in capitals. Arguments in brackets are optional. */
  readonly usage: string;
  readonly summary: string;
  readonly run: (args: readonly string[], context: CommandContext) => Promise<Result | void> | Result | void;
}
