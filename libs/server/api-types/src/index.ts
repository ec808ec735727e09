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
export type * from './bench';
