import type { AnalogSettings } from '@scantwin/analog';
import type { LoopSettings, LoopState } from '@scantwin/calibration';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { Lane, LinkSettings } from '@scantwin/link';
import type { PortConditions, RegisterTable, SerialFormat, WriteRules } from '@scantwin/registers';
import type { Cursor, Level, TimingSettings } from '@scantwin/timing';
import type { Assumptions } from './assumptions';
import type { Conditions } from './conditions';
import type { Preset } from './firmware';
import type { Hardware } from './hardware';
import type { Measures } from './measure';
import type { Remedies } from './remedies';
import type { SerialTiming } from './serial-timing';
import type { TestPlan } from './test-plan';

/** The chip's digital core: its serial port, and whether it runs. */
export interface Control extends WriteRules {
  readonly port: PortConditions;
  /** Set if the serial port does nothing: why. */
  readonly portFault?: Diagnostic;
  /** The state machines are started. They count lines and pixels from the moment that this becomes true. */
  readonly isStarted: boolean;
  /** The present codes of the read-only fields that follow the conditions. */
  status(): Readonly<Record<string, number>>;
  /** Set if a register decides `port.echoesWrites`, so that a write to it already governs its own echo. */
  readonly echoFollowsRegister?: boolean;
  /** The input pins that the clock's falling edge captures, and not its rising edge. */
  readonly fallingEdgePins?: readonly string[];
  /** Set if the registers decide the least time between frames, in input clocks. With 0, only the table's fixed time holds. */
  readonly enableHighClocks?: number;
  /** The inactive level of each input pin whose polarity a register sets. */
  readonly inactiveLevels?: Readonly<Record<string, Level>>;
}

/** A set-up in engineering terms. Names carry their units. */
export type Description = Readonly<
  Record<string, string | number | boolean | Readonly<Record<string, string | number>>>
>;

/** The parts of the readout that the chip treats apart, in pixels from the end of the SH interval. `to` is past the last. */
export type LineWindows = Partial<
  Record<'clamp' | 'black' | 'white' | 'active', { readonly from: number; readonly to: number }>
>;

/** Something that the host has just done. */
export interface HostChange {
  readonly kind: 'write' | 'clock' | 'timing' | 'reset';
  /** The frame that it wrote, and the registers before that. */
  readonly write?: { readonly address: number; readonly value: number; readonly before: Uint8Array };
  /** The next line. */
  readonly cursor: Cursor;
}

/** What the inputs carry: a page, the white lid or the dark that hosts calibrate on, or a perfect source. */
export type Subject = 'page' | 'reference' | 'source';

export interface CalibrationProgress {
  readonly linesRun: number;
  /** Infinity if it runs until the host ends it. */
  readonly lines: number;
  /** True if the run has a white loop, and not only a black one. */
  readonly movesGain: boolean;
  readonly isOnTarget: boolean;
}

/** A calibration that the host starts. */
export interface Calibration {
  /** What messages call the calibration, such as "the AGC". */
  readonly name: string;
  /** The bit that starts the calibration. */
  readonly field: string;
  readonly section: string;
  /** Advice on how to start the calibration, for diagnostics. */
  readonly howToStart: string;
  readonly howToEnd: string;
  /** Undefined unless a run has been asked for and has not ended. */
  progress(loops: LoopState): CalibrationProgress | undefined;
  /** True if the host has written the calibration's settings. */
  isSetUp(): boolean;
  /** The fields that the calibration finds. A host that writes them itself needs no calibration. */
  results(): readonly string[];
  /** The white loop's target code, if there is a white loop. */
  readonly whiteTargetLsb?: number;
}

/** Turns register contents into the settings of each stage. Each call reads the registers afresh. */
export interface Decoder {
  control(): Control;
  /** Why the chip makes no lines. If there is any reason, `timing`, `loops` and `link` are not asked for. */
  halts(): Diagnostic[];
  /** Why the host hears nothing of the lines that are made. */
  mutes(): Diagnostic[];
  /**
   * What else is wrong with the set-up. `withSensor` adds what matters only when a real sensor is the input. With no
   * `subject`, the set-up is judged as the one that the host ends with.
   */
  rules(withSensor: boolean, subject?: Subject): Diagnostic[];
  /** The timing pins' levels while no lines are made. */
  restingPins(): Record<string, Level>;
  timing(): TimingSettings;
  analog(): AnalogSettings;
  /** The loops that are active in a line, if any. */
  loops(scanLine: number): LoopSettings | undefined;
  calibration?(): Calibration;
  /** For a chip whose black loop starts and ends apart from that calibration. */
  blackCalibration?(): Calibration;
  /** The chip converts a signal that does not come from the sensor. */
  bypassesSensor?(): boolean;
  link(): LinkSettings;
  /** The input clock that this set-up suits: its highest legal one. */
  fullRateClockHz(): number;
  describe(): Description;
  /** The fields whose codes stand for a gain, a level or a time. A time is not finite while there is no clock. */
  measures(): Measures;
  windows(): LineWindows;
  /** The fields that mend a bad signal on an input, in one of the lines that take turns. */
  remedies?(input: string, turn: number): Remedies;
  /** For a chip that remembers the order in which things happened: the `latched` values that a change leaves. */
  latchedAfter?(change: HostChange): Conditions['latched'];
}

export interface InputPin {
  readonly summary: string;
  /** The pin's level until the host sets it. */
  readonly rest: Level;
  /** The level that the chip's own resistor gives a floating pin, if that is not the rest level. */
  readonly pulledTo?: Level;
  /** True if the chip treats a floating pin as a third level. */
  readonly isThreeState?: boolean;
  /** A reset that does not reach the host's timing generator, which counts on if it is running. */
  readonly sparesHostTiming?: boolean;
  /** What the pin does when it leaves its rest level. */
  readonly action?: 'reset' | 'trigger-line' | { readonly sets: string };
}

/** A chip is data plus a decoder. `Values` are its fields. */
export interface Chip<Values = Record<string, unknown>> {
  readonly name: string;
  readonly summary: string;
  readonly bits: number;
  readonly inputs: readonly string[];
  /** Samples a second, over all channels. */
  readonly fullRateHz: number;
  readonly table: RegisterTable;
  readonly serial: SerialFormat;
  readonly serialTiming: SerialTiming;
  readonly pins: Readonly<Record<string, InputPin>>;
  /** Set if several can share a sensor and a serial bus: the pins that give each its address and start its lines. */
  readonly cascade?: { readonly addressPin: string; readonly triggerPin: string; readonly section: string };
  /** The pins that a sensor can be wired to. */
  readonly timingPins: readonly string[];
  /** Set if the host must leave the serial port alone for a time after a software reset, or a start or stop of the clock. */
  readonly settling?: { readonly seconds: number; readonly section: string };
  /** The order of bits on each output lane, by output format. A board file may override it. */
  readonly wireOrders: Readonly<Record<string, readonly Lane[]>>;
  /** The chip's board, unless a preset or a board file says otherwise. */
  readonly hardware: Hardware;
  /** The rulings that can decide a verdict, and that a board file can change. */
  readonly assumptions?: Assumptions;
  /** Reference firmware. Every chip has a `default`. */
  readonly presets: Readonly<Record<string, Preset<Values>>>;
  /** Set if the registers power up undefined, so that the table's values are only a baseline for the host to write. */
  powerUpRegisters?(part: Pick<Conditions, 'seed' | 'ideal'>): Uint8Array;
  /** The datasheet's limits, and how to test them. Loaded on demand, as only characterisation needs them. */
  loadTestPlan(): Promise<TestPlan<Values>>;
  decode(registers: Uint8Array, conditions: Conditions): Decoder;
}

/** A board that has been powered, with its clock running, for long enough to settle. */
export const powerUpConditions = (
  chip: Chip,
  board: Pick<Conditions, 'hardware' | 'seed' | 'ideal'>,
): Conditions => ({
  hardware: board.hardware,
  seed: board.seed,
  ideal: board.ideal,
  clockHz: board.hardware.clock.hz,
  hostLinePixels: 0,
  hostTiming: {},
  isTriggered: false,
  isSettling: false,
  pins: {
    ...Object.fromEntries(Object.entries(chip.pins).map(([name, pin]) => [name, pin.rest])),
    ...(chip.cascade && board.hardware.chips && { [chip.cascade.addressPin]: board.hardware.chips[0].ce }),
  },
  latched: {},
});
