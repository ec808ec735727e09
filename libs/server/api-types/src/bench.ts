import type { Diagnostic } from '@scantwin/diagnostics';

export interface FieldView {
  readonly name: string;
  readonly summary: string;
  /** The address of its first register, as the console writes it. */
  readonly address: string;
  readonly bits: number;
  readonly reset: number;
  readonly isReadOnly: boolean;
  readonly choices?: readonly { readonly code: number; readonly meaning: string }[];
}

export interface RegisterView {
  readonly name: string;
  /** Set if the chip has pages. */
  readonly page?: number;
  /** As the console writes it. */
  readonly address: string;
  readonly reset: number;
  /** The highest first. `shift` is the place of these bits in a field that is wider than the register. */
  readonly parts: readonly {
    readonly field: string;
    readonly lsb: number;
    readonly width: number;
    readonly shift: number;
  }[];
}

/** Mean codes of the optical black pixels and the middle of the active ones, as a calibration went on. */
export interface Convergence {
  readonly lines: readonly number[];
  readonly inputs: readonly { readonly name: string; readonly black: number[]; readonly white: number[] }[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface LiveBoardView {
  readonly id: string;
  readonly chip: string;
  readonly preset: string;
  readonly seed: number;
  readonly sensor: string;
  readonly bits: number;
  readonly ideal: boolean;
  /** How many chips share the sensor. */
  readonly chips: number;
  readonly fields: readonly FieldView[];
  readonly registers: readonly RegisterView[];
  /** The latest. It has no lines if there has been none. */
  readonly calibration: Convergence;
}

export interface CommandAnswer {
  readonly value?: number;
  readonly diagnostics: readonly Diagnostic[];
}

export interface SetupAnswer {
  /** How the file was read, as in `console script`. */
  readonly form: string;
  /** What was inferred from the file, and what was left out of it. */
  readonly notes: readonly string[];
  readonly diagnostics: readonly (Diagnostic & { readonly fileLine?: number })[];
}

/** Pixels of the readout, counted from the end of the SH interval, whose own are negative. `to` is past the last. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface NamedSpan extends Span {
  readonly name: string;
}

export interface PinView {
  readonly name: string;
  /** The sensor's inputs that it drives. */
  readonly roles: readonly string[];
  /** `clock` stands for edges in every pixel, which the one-pixel view shows. */
  readonly levels: readonly (Span & { readonly level: 0 | 1 | 'z' | 'clock' })[];
}

/** One line of the chip's sequence. */
export interface LineView extends Span {
  /** The states of the SH interval. */
  readonly states: readonly Span[];
  readonly pins: readonly PinView[];
  /** Where the sensor's `dummy`, `black` and `active` pixels come. Empty if it shifts none out. */
  readonly sensor: readonly NamedSpan[];
  /** Where the chip clamps, and what it takes for `black`, `white` and `active`. */
  readonly windows: readonly NamedSpan[];
}

export interface TimingView {
  readonly pixelClockHz: number;
  /** The mean of the sequence's lines. */
  readonly lineSeconds: number;
  readonly lines: readonly LineView[];
}

/** Times are in pixels from the start of one pixel in the middle of the readout. */
export interface WaveformView {
  readonly pixelSeconds: number;
  readonly times: readonly number[];
  /** The sensor's output from its reset level, when every pixel holds half of saturation. */
  readonly volts: readonly number[];
  readonly clocks: readonly {
    readonly name: string;
    readonly edges: readonly { readonly time: number; readonly level: 0 | 1 | 'z' }[];
  }[];
  readonly inputs: readonly {
    readonly name: string;
    /** The level is taken at `stop`. */
    readonly clamp?: { readonly start: number; readonly stop: number };
    readonly sample?: { readonly start: number; readonly stop: number };
    /** How much of the pixel's own signal the sample holds. */
    readonly ownShare: number;
  }[];
}

export interface Reading {
  /** The last line's codes, and all the lines' counts in 256 equal bins. Empty if no line came. */
  readonly inputs: readonly {
    readonly name: string;
    readonly codes: number[];
    readonly histogram: number[];
  }[];
  /** Every line, narrowed to `width` points. `rgba` is Base64, four bytes a point, linear in the codes. */
  readonly picture: { readonly width: number; readonly rgba: string };
  /** The selected chip, which the registers, `waveform` and `timing` are of. */
  readonly chip: number;
  /** Each field's code. */
  readonly fields: Readonly<Record<string, number>>;
  /** What the codes of some fields stand for. A `gain` is a ratio. */
  readonly measures: Readonly<
    Record<string, { readonly value: number; readonly unit: 'gain' | 'V' | 'LSB' | 's' | 'pixels' }>
  >;
  /** Each register's contents, by its address. */
  readonly registers: Readonly<Record<string, number>>;
  /** The input clock. */
  readonly clockHz: number;
  /** There are neither while the chip makes no lines. */
  readonly waveform?: WaveformView;
  readonly timing?: TimingView;
  /** How many serial frames the board has had. */
  readonly frames: number;
  /** The kind of input, and the kinds of fault that are active. */
  readonly input: string;
  readonly faults: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Of some pixels of the latest reading's lines, in codes. Where lines differ in colour, it is of the last one's colour. */
export interface Statistics {
  readonly lines: number;
  /** The histograms' bins all start at `firstCode`, and hold `binCodes` codes each. */
  readonly firstCode: number;
  readonly binCodes: number;
  readonly inputs: readonly {
    readonly name: string;
    readonly mean: number;
    readonly sigma: number;
    readonly minimum: number;
    readonly maximum: number;
    /** The rms change of a pixel from line to line, about its own mean. There is none with one line. */
    readonly noise?: number;
    readonly histogram: readonly number[];
  }[];
}

export interface FrameView {
  /** From 1. */
  readonly number: number;
  readonly clocks: number;
  /** The frame in hex, and the byte that the chip shifted out meanwhile, if it drove SDO. */
  readonly sdi: string;
  readonly sdo?: number;
  /** There is none in a frame that is too short to hold one. */
  readonly command?: {
    readonly isRead: boolean;
    readonly device: number;
    readonly address: string;
    readonly register?: string;
    readonly data: number;
  };
  /** The codes of the diagnostics that it set off. */
  readonly findings: readonly string[];
}
