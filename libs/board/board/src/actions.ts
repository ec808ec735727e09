import type { PageTotals } from '@scantwin/checks';
import { MAX_CHIPS } from '@scantwin/chips';
import { type Diagnostic, InputError, unknownName } from '@scantwin/diagnostics';
import { checkFault, type Fault } from '@scantwin/faults';
import type { Frame, PortAnswer } from '@scantwin/registers';
import type { Move, PerfectSource } from '@scantwin/sensor';
import type { Level } from '@scantwin/timing';
import type { PinReport, PinStatus } from './pin-status';
import type { Setup } from './plan';
import type { TimedLine } from './timed-line';

/** What the chip's inputs get: the sensor's view of something, or a perfect source. */
export type Input =
  | { readonly kind: 'white' }
  | { readonly kind: 'dark' }
  | { readonly kind: 'page'; readonly pageId: string; readonly repeat?: boolean }
  | PerfectSource;

/** One thing that a host does to a board. */
export type Action =
  /** A raw serial frame. `samplesMode0` says that the host reads SDO on the rising edge. */
  | { readonly kind: 'frame'; readonly bits: Frame; readonly samplesMode0?: boolean }
  /** Frames that are well formed for the port as it stands, after a page select if `page` is given. */
  | { readonly kind: 'write'; readonly page?: number; readonly address: number; readonly value: number }
  | { readonly kind: 'read'; readonly page?: number; readonly address: number }
  /** On a board with several chips: the one that later writes, reads, pins and captures are for. A capture can hear `all`. */
  | { readonly kind: 'select'; readonly chip: number | 'all' }
  | { readonly kind: 'pin'; readonly name: string; readonly level: Level }
  | { readonly kind: 'pulse'; readonly name: string }
  | { readonly kind: 'clock'; readonly hz: number }
  /** The period of the host's line timing; 0 stops it. */
  | { readonly kind: 'line'; readonly pixels: number }
  /** One setting of the host's own timing generator, for a chip that has none. */
  | { readonly kind: 'timing'; readonly name: string; readonly value: number }
  | { readonly kind: 'input'; readonly input: Input }
  /** Starts a move of the carriage, or queues it behind those under way. It takes no time. */
  | ({ readonly kind: 'move' } & Move)
  | { readonly kind: 'stop' }
  /** Reads the home sensor and the motor's state. */
  | { readonly kind: 'carriage' }
  | { readonly kind: 'wait'; readonly seconds: number }
  | { readonly kind: 'skip'; readonly lines: number }
  /** For a simulator that owns time: goes to a time, and gives the lines that begin before it. A preview changes nothing. */
  | {
      readonly kind: 'until';
      readonly picoseconds: number;
      readonly withEdges?: boolean;
      readonly isPreview?: boolean;
    }
  | { readonly kind: 'peek' }
  | { readonly kind: 'report'; readonly report: PinReport }
  | { readonly kind: 'fault'; readonly fault: Fault }
  | { readonly kind: 'clear-faults' }
  | { readonly kind: 'save' }
  /** The board takes on the snapshot's seed, sensor and wiring too. Its page, if it had one, must be loaded again. */
  | { readonly kind: 'restore'; readonly snapshot: string }
  /** Looks inside, for tools that explain a board. It also reports what the host left unwritten. Firmware cannot do this. */
  | { readonly kind: 'inspect' };

export interface CarriageStatus {
  /** The level of HOME. It is high at home, and behind it. */
  readonly isHome: boolean;
  readonly isMoving: boolean;
  /** The steps sent since power-up, less those sent back. It counts lost steps too. */
  readonly steps: number;
  /** Where the carriage truly is, from home. It is for tests: firmware cannot know this. */
  readonly positionMm: number;
}

export interface Outcome {
  /** The serial frames that the action made, with the chip's answers. */
  readonly frames: readonly PortAnswer[];
  /** What a `read` gave. */
  readonly value?: number;
  /** What a `carriage` gave. */
  readonly carriage?: CarriageStatus;
  /** What a `save` gave. */
  readonly snapshot?: string;
  /** What an `inspect` found. */
  readonly setup?: Setup;
  /** The time that an `until` reached, and the lines that began. */
  readonly picoseconds?: number;
  readonly lines?: readonly TimedLine[];
  /** What a `peek` saw. */
  readonly status?: PinStatus;
  /** And how much of the latest page was saturated or clipped. */
  readonly page?: PageTotals;
  readonly diagnostics: readonly Diagnostic[];
}

export const LIMITS = {
  frameBits: 4096,
  clockHz: 1e9,
  linePixels: 2 ** 19,
  lines: 2 ** 32 - 1,
  waitSeconds: 86_400,
  volts: 100,
  moveSteps: 2 ** 40,
  blockSamples: 2 ** 20,
} as const;

export function checkRange(
  name: string,
  value: number,
  least: number,
  most: number,
  kind: 'whole' | 'real' = 'whole',
): void {
  if (value >= least && value <= most && (kind === 'real' || Number.isInteger(value))) return;
  throw new InputError(
    `${name} must be a ${kind === 'whole' ? 'whole ' : ''}number from ${least} to ${most}, not ${value}`,
  );
}

/** Refuses numbers that no chip could take. What depends on the chip is checked as the action is done. */
export function checkAction(action: Action): void {
  switch (action.kind) {
    case 'write':
    case 'read':
      checkRange('the page', action.page ?? 0, 0, 255);
      checkRange('the address', action.address, 0, 255);
      return checkRange('the value', action.kind === 'write' ? action.value : 0, 0, 255);
    case 'pin':
      if (![0, 1, 'z'].includes(action.level))
        throw new InputError(`a pin's level is 0, 1 or z, not ${action.level}`);
      return;
    case 'select':
      return action.chip === 'all'
        ? undefined
        : checkRange("the chip's number", action.chip, 0, MAX_CHIPS - 1);
    case 'line':
      return checkRange('the line period, in pixels,', action.pixels, 0, LIMITS.linePixels);
    case 'wait':
      return checkRange('the wait, in seconds,', action.seconds, 0, LIMITS.waitSeconds, 'real');
    case 'skip':
      return checkRange('the number of lines', action.lines, 0, LIMITS.lines);
    case 'move':
      checkRange('the number of steps', action.steps, -LIMITS.moveSteps, LIMITS.moveSteps);
      checkRange('the speed, in steps a second,', action.stepsPerSecond, 0.01, 1e9, 'real');
      if (action.stepsPerSecond2 === undefined || action.stepsPerSecond2 === 0) return;
      return checkRange('the ramp, in steps a second squared,', action.stepsPerSecond2, 0.01, 1e15, 'real');
    case 'until':
      return checkRange('the time, in picoseconds,', action.picoseconds, 0, Number.MAX_SAFE_INTEGER);
    case 'report':
      return checkRange('the time, in picoseconds,', action.report.picoseconds, 0, Number.MAX_SAFE_INTEGER);
    case 'fault':
      return void checkFault(action.fault);
    case 'input':
      return checkInput(action.input);
  }
}

const INPUT_NUMBERS = {
  white: [],
  dark: [],
  page: [],
  levels: ['blackVolts', 'whiteVolts'],
  ramp: ['fromVolts', 'toVolts'],
  sine: ['centreVolts', 'amplitudeVolts', 'cycles'],
};

function checkInput(input: Input): void {
  if (!Object.hasOwn(INPUT_NUMBERS, input.kind))
    throw unknownName('kind of input', String(input.kind), Object.keys(INPUT_NUMBERS));
  for (const name of INPUT_NUMBERS[input.kind]) {
    const value = (input as unknown as Record<string, number>)[name];
    if (name === 'cycles') checkRange('the number of cycles', value, 0, LIMITS.linePixels, 'real');
    else checkRange('an input level, in volts,', value, -LIMITS.volts, LIMITS.volts, 'real');
  }
}
