import type { InputFigures } from '@scantwin/analog';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { Cursor } from '@scantwin/timing';

/** One line as it would be on the white lid and in the dark: with no fault, a steady exposure and charged capacitors. */
export interface Rehearsal {
  readonly white: readonly InputFigures[];
  readonly dark: readonly InputFigures[];
  /** The sensor's mean signal over its active pixels on the lid, less that in the dark, by input. */
  readonly whiteVolts: Readonly<Record<string, number>>;
  /** How far the coupling capacitor carries black between the lid and the dark, by input. */
  readonly blackSwingLsb: Readonly<Record<string, number>>;
}

/** What a host would do about a bad signal. */
export type Remedy =
  | 'lower-gain'
  | 'raise-gain'
  | 'lower-offset'
  | 'raise-offset'
  | 'change-exposure'
  | 'lengthen-line'
  | 'move-sample'
  | 'change-polarity'
  | 'buffer-input'
  | 'stop-white-loop'
  | 'move-black-window';

/** One line of a sensor's signal, and what the checks must know of the board. */
export interface JudgedLine {
  readonly cursor: Cursor;
  readonly scene: 'page' | 'white' | 'dark';
  readonly figures: readonly InputFigures[];
  /** Its place among the lines that take turns, and how many those are. */
  readonly turn: number;
  readonly turns: number;
  /** The sensor's inputs that the chip does not convert. */
  readonly unconverted: readonly string[];
  /** The sequence leaves this line's transfer out, so that another line is exposed for longer. */
  readonly isBlank: boolean;
  readonly topLsb: number;
  readonly sensorNoiseVoltsRms: number;
  readonly isLoopActive: boolean;
  /** An armed fault is at work on the whole line's light, on its dark signal, or on some pixels. */
  readonly fault?: 'light' | 'heat' | 'pixels';
  /** What the rules say of the set-up. */
  readonly rules: readonly Diagnostic[];
  /** Costs two lines' time, so it is asked for only when something looks wrong. */
  rehearse(): Rehearsal;
  /** The field that a remedy changes, and its register. Empty if the chip has none. */
  placeOf(remedy: Remedy, input: string, turn: number): Pick<Diagnostic, 'field' | 'register'>;
}

/** An input's gain and black level at the top of the page, or in the last line if there is no page. */
export interface Mark {
  readonly lsbPerVolt: number;
  readonly blackLsb: number;
  /** The board's line at which that page was put in. */
  readonly pageFromLine?: number;
  /** The black level was still on its way, so the next line is marked in its place. */
  readonly isSettling?: boolean;
}

/** Over all inputs, and the lines of a page that were simulated. */
export type PageTotals = Pick<InputFigures, 'pixels' | 'saturated' | 'under' | 'over'>;

/** What the checks remember from line to line. Plain data. */
export interface SignalState {
  /** By input and turn. */
  readonly marks: Readonly<Record<string, Mark>>;
  /** Of the latest page. */
  readonly page?: PageTotals;
  /** While a loop runs: the line at which it started, or at which a gain last changed. */
  readonly loopFromLine?: number;
  /** While the chip is in a step of its start-up: the line at which that began. */
  readonly startUpFromLine?: number;
  /** Set if the registers hold what a fault put there: by flipping a bit, or by misleading a calibration. */
  readonly corruptedBy?: 'upset' | 'light';
}

export const initialSignalState: SignalState = { marks: {} };
