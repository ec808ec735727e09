import type { Diagnostic } from '@scantwin/diagnostics';

export type { Diagnostic };

export interface Named {
  readonly name: string;
  readonly summary: string;
}

export interface Catalogue {
  /** The default comes first. */
  readonly chips: readonly (Named & { readonly fullRateHz: number; readonly presets: readonly Named[] })[];
  readonly faults: readonly Named[];
}

export interface FieldView extends Named {
  /** The address of its first register, as the console writes it. */
  readonly address: string;
  readonly bits: number;
  readonly isReadOnly: boolean;
  readonly choices?: readonly { readonly code: number; readonly meaning: string }[];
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
  readonly fields: readonly FieldView[];
  readonly calibration: Convergence;
}

export interface CommandAnswer {
  readonly value?: number;
  readonly diagnostics: readonly Diagnostic[];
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
  /** Each field's code. */
  readonly fields: Readonly<Record<string, number>>;
  /** There is none while the chip makes no lines. */
  readonly waveform?: WaveformView;
  /** The kind of input, and the kinds of fault that are active. */
  readonly input: string;
  readonly faults: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export type Layer = 'page' | 'raw' | 'corrected';

export interface PixelView {
  readonly page: readonly number[];
  readonly corrected: readonly number[];
  /** The ADC's codes for this point of the page, with their places in raw.tiff. */
  readonly raw: readonly {
    readonly code: number;
    readonly column: number;
    readonly row: number;
    readonly channel: number;
  }[];
}

export interface ServiceView {
  readonly name: string;
  /** Why it cannot be reached, or empty. */
  readonly error: string;
  readonly samples: number;
  readonly cpuSeconds: number;
  readonly memoryBytes: number;
}

export interface PipelineView {
  /** The API's own clock, for turning counts into rates. */
  readonly uptimeSeconds: number;
  readonly isOneProcess: boolean;
  readonly services: readonly ServiceView[];
  readonly queue: {
    readonly error: string;
    readonly unfinished: number;
    readonly completed: number;
    readonly failed: number;
    readonly cancelled: number;
  };
}

export type { FigureView } from './figures';
