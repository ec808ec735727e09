import type { Input } from '@scantwin/board';
import type { BoardDescription, HostTiming } from '@scantwin/chips';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { Fault } from '@scantwin/faults';
import type { CapturedLine, CoverageReport, RegisterName, SpiAnswer } from '@scantwin/host';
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
  /** The front end's HOST:PORT, to use running services. */
  readonly connect?: string;
  /** For a host that cannot reach the link where the front end says that it is. */
  readonly linkAddress?: string;
  /** SCANTWIN_TOKEN by default. */
  readonly token?: string;
}

/** A PNG, JPEG, TIFF or WebP file: its path, or its bytes. */
export type Image = string | Uint8Array;

/** One chip with its sensor, lamp and page. Its time moves only in `wait`, `skip` and `capture`. */
export interface Board<Fields = Record<string, unknown>> {
  /** Everything reported since the board was opened, or since `takeDiagnostics`. */
  readonly diagnostics: Diagnostic[];
  takeDiagnostics(): Diagnostic[];

  /** Sets fields to values, in the order given. Fields that share a register go in one frame. */
  set(fields: Partial<Fields>): Promise<void>;
  get<Name extends keyof Fields & string>(field: Name): Promise<Fields[Name]>;
  /** Writes a register, or by name a field's code. */
  write(register: RegisterName, value: number): Promise<void>;
  read(register: RegisterName): Promise<number>;
  /** One raw frame, the highest bit first. */
  spi(bits: number, value: number | bigint): Promise<SpiAnswer>;
  pin(name: string, level: 0 | 1 | 'z'): Promise<void>;
  pulse(name: string): Promise<void>;
  /** 0 stops it. */
  clock(hz: number): Promise<void>;
  /** The host makes line timing with this period; 0 stops it. */
  line(pixels: number): Promise<void>;
  /** Sets the host's own timing generator, for a chip that has none. */
  timing(settings: Partial<HostTiming>): Promise<void>;

  /** A perfect source, the white lid, or the dark. */
  input(input: Exclude<Input, { kind: 'page' }>): Promise<void>;
  /** Puts a page in front of the sensor, and gives its size there. */
  image(
    image: Image,
    options?: { readonly repeat?: boolean },
  ): Promise<{ readonly width: number; readonly height: number }>;

  wait(seconds: number): Promise<void>;
  skip(lines: number): Promise<void>;
  /** Lines as a correct receiver decodes them. If none come, the diagnostics say why. */
  capture(lines: number): Promise<CapturedLine[]>;

  /** Arms a fault. A `fault-fired` diagnostic says when it starts. */
  fault(fault: Fault): Promise<void>;
  clearFaults(): Promise<void>;
  /** A snapshot, as text, with the page in it. */
  save(): Promise<string>;
  /** Goes back to a snapshot of the same chip, with its seed, sensor and wiring. */
  restore(snapshot: string): Promise<void>;
  /** All that has been done to the board, as a console script. */
  record(): string;
  coverage(): CoverageReport;

  close(): Promise<void>;
}
