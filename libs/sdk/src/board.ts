import type { Input } from '@scantwin/board';
import type { BoardDescription, CalibrationReport } from '@scantwin/chips';
import type { MeasuredReport } from '@scantwin/driver';
import type { Fault } from '@scantwin/faults';
import type { CapturedFile, CoverageReport, Host } from '@scantwin/host';
import type { ChipFields } from './generated/fields';

export type ChipName = keyof ChipFields;

export interface OpenOptions<Name extends ChipName = ChipName> {
  /** The analog front end; `lm98722` by default. */
  readonly chip?: Name;
  /** Picks the noise and this particular part's mismatch. 1 by default. */
  readonly seed?: number;
  /** No noise, mismatch, non-linearity, crosstalk or blur. */
  readonly ideal?: boolean;
  /** The sensor and wiring to start from. */
  readonly preset?: string;
  /** A board file's path, or its contents. */
  readonly board?: string | BoardDescription;
  /** Throw a `HostMistake` at the first diagnostic that is an `error`. */
  readonly strict?: boolean;
  /** Throw a `HostMistake` at the first diagnostic of this severity or worse. `strict` is the same as `'error'`. */
  readonly failOn?: 'error' | 'warning';
  /** The front end's HOST:PORT, to use running services. */
  readonly connect?: string;
  /** For a host that cannot reach the link where the front end says that it is. */
  readonly linkAddress?: string;
  /** The services' token; SCANTWIN_TOKEN by default. */
  readonly token?: string;
}

/** A PNG, JPEG, TIFF or WebP file: its path, or its bytes. */
export type Image = string | Uint8Array;

/** What the chip's inputs get. The kinds are those of the console's `input`. */
export type BoardInput =
  | Exclude<Input, { kind: 'page' }>
  | { readonly kind: 'dc'; readonly volts: number }
  | { readonly kind: 'image'; readonly image: Image; readonly repeat?: boolean }
  | { readonly kind: 'chart'; readonly repeat?: boolean };

/** A scanned page. `toBeCloseToImage` takes it. */
export interface Scan {
  /** The corrected picture, as the bytes of a PNG file. */
  readonly png: Uint8Array;
  readonly width: number;
  readonly height: number;
  /** What `report.json` holds. */
  readonly report: MeasuredReport;
}

/** The members of `Host` that are public. */
type Controls =
  | 'diagnostics'
  | 'takeDiagnostics'
  | 'set'
  | 'get'
  | 'write'
  | 'read'
  | 'spi'
  | 'selectChip'
  | 'pin'
  | 'pulse'
  | 'clock'
  | 'line'
  | 'timing'
  | 'move'
  | 'stop'
  | 'carriage'
  | 'wait'
  | 'skip'
  | 'capture'
  | 'latencyWords'
  | 'clearFaults'
  | 'save'
  | 'restore'
  | 'close';

/** One chip with its sensor, lamp and page. Its time moves only when the test waits or takes lines. */
export interface Board<Fields = Record<string, unknown>> extends Pick<Host<Fields>, Controls> {
  /** Chooses what the chip's inputs get: a perfect source, the white lid, the dark, or a page. */
  input(input: BoardInput): Promise<void>;
  /** Puts a page in front of the sensor, and gives its size there. */
  image(
    image: Image,
    options?: { readonly repeat?: boolean },
  ): Promise<{ readonly width: number; readonly height: number }>;
  /** Arms a fault, which may be in the console's words: `'dust count=3'`. A `fault-fired` diagnostic says when it starts. */
  fault(fault: Fault | string): Promise<void>;
  /** Writes the codes of more lines than `capture` holds, as a 16-bit TIFF file. */
  captureToFile(lines: number, file: string): Promise<CapturedFile>;
  /** Runs the preset's firmware, up to a calibrated chip that makes lines of the white lid. */
  bringUp(): Promise<CalibrationReport>;
  /** Scans an image, or the test chart, with the chip as it is. No register is written. `out` gets the scan's files. */
  scan(image?: Image, options?: { readonly out?: string }): Promise<Scan>;
  /** All that has been done to the board, as a console script. */
  record(): string;
  /** The registers, fields and modes that the test has touched, and those that it has not. */
  coverage(): CoverageReport;
}
