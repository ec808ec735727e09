import type { Input } from '@scantwin/board';
import type { BoardDescription } from '@scantwin/chips';
import type { CoverageReport, Host } from '@scantwin/host';
import type { ChipFields } from './generated/fields';

export type ChipName = keyof ChipFields;

export interface OpenOptions<Name extends ChipName = ChipName> {
  /** `lm98722` by default. */
  readonly chip?: Name;
  /** Picks the noise and this particular part's mismatch. 1 by default. */
  readonly seed?: number;
  /** No noise, mismatch, non-linearity, crosstalk or blur. */
  readonly ideal?: boolean;
  /** The sensor and wiring to start from. */
  readonly preset?: string;
  /** A board file's path, or its contents. */
  readonly board?: string | BoardDescription;
  /** Throw a `HostMistake` at the first mistake of the host's. */
  readonly strict?: boolean;
  /** Throw it at the first diagnostic of this severity or worse. `strict` is the same as `'error'`. */
  readonly failOn?: 'error' | 'warning';
  /** The front end's HOST:PORT, to use running services. */
  readonly connect?: string;
  /** For a host that cannot reach the link where the front end says that it is. */
  readonly linkAddress?: string;
  /** SCANTWIN_TOKEN by default. */
  readonly token?: string;
}

/** A PNG, JPEG, TIFF or WebP file: its path, or its bytes. */
export type Image = string | Uint8Array;

/** The members of `Host` that are public. */
type Controls =
  | 'diagnostics'
  | 'takeDiagnostics'
  | 'set'
  | 'get'
  | 'write'
  | 'read'
  | 'spi'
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
  | 'fault'
  | 'clearFaults'
  | 'save'
  | 'restore'
  | 'close';

/** One chip with its sensor, lamp and page. Its time moves only in `wait`, `skip` and `capture`. */
export interface Board<Fields = Record<string, unknown>> extends Pick<Host<Fields>, Controls> {
  /** A perfect source, the white lid, or the dark. */
  input(input: Exclude<Input, { kind: 'page' }>): Promise<void>;
  /** Puts a page in front of the sensor, and gives its size there. */
  image(
    image: Image,
    options?: { readonly repeat?: boolean },
  ): Promise<{ readonly width: number; readonly height: number }>;
  /** All that has been done to the board, as a console script. */
  record(): string;
  coverage(): CoverageReport;
}
