import { type AnalogState, initialAnalogState } from '@scantwin/analog';
import type { LoopState } from '@scantwin/calibration';
import { initialSignalState, type SignalState } from '@scantwin/checks';
import { chipNamed, powerUpConditions, slavePositions } from '@scantwin/chips';
import type { ArmedFault } from '@scantwin/faults';
import { idlePort, type PortState, RegisterFile } from '@scantwin/registers';
import { type Cursor, type Level, startOfBoard } from '@scantwin/timing';
import type { Input } from './actions';
import type { BoardInfo } from './info';
import { motionAtPowerUp, type MotionState } from './motion-state';
import type { Setup } from './plan';
import { type SensorState, unknownSensor } from './sensor-state';
import { slaveInfo } from './several/slave-info';

export const INTERRUPTION_CAUSES = [
  'write',
  'stop',
  'reset-registers',
  'reset-machines',
  'reset-pin',
] as const;

/** What stopped a calibration, and how far it had come. */
export interface Interruption {
  readonly cause: (typeof INTERRUPTION_CAUSES)[number];
  readonly linesRun: number;
  readonly movesGain: boolean;
}

/** Everything about a board that changes. Plain data. */
export interface BoardState {
  readonly registers: Uint8Array;
  /** For each register, 1 if the host has written it since the last reset. */
  readonly written: Uint8Array;
  latched: Readonly<Record<string, number>>;
  port: PortState;
  frames: number;
  pins: Readonly<Record<string, Level>>;
  clockHz: number;
  hostLinePixels: number;
  hostTiming: Readonly<Record<string, number>>;
  isTriggered: boolean;
  input: Input;
  seconds: number;
  /** When the next line can begin. The line before it may still be under way. */
  nextLineSeconds: number;
  settledSeconds: number;
  cursor: Cursor;
  sensor: SensorState;
  /** Set if the board has a carriage. */
  motion?: MotionState;
  analog: AnalogState;
  loops: LoopState;
  /** Whether the host has started a calibration since the last reset, and one that nothing has made up for. */
  calibration: { readonly wasStarted: boolean; readonly interruption?: Interruption };
  signal: SignalState;
  faults: readonly (ArmedFault & { readonly hasFired: boolean })[];
  /** How many have ever been armed. */
  faultsArmed: number;
  /** Set if the board has several chips. The rest is then chip 0's, and the slaves take their time and scene from it. */
  readonly slaves?: readonly BoardState[];
  /** The chip that the host's actions are for. 0 if it is not set. */
  selected?: number | 'all';
  /** Of a slave: it was started just after chip 0, and so will miss the first trigger. */
  missesPulse?: boolean;
}

export function powerUpState(info: BoardInfo): BoardState {
  const chip = chipNamed(info.chip);
  const { latched, pins, clockHz, hostLinePixels, isTriggered } = powerUpConditions(chip, info);
  const slaves = slavePositions(info.hardware).map((position) => powerUpState(slaveInfo(info, position)));
  return {
    registers: chip.powerUpRegisters?.(info) ?? new RegisterFile(chip.table).bytes,
    written: new Uint8Array(chip.table.bytes.length),
    latched,
    port: idlePort,
    frames: 0,
    pins,
    clockHz,
    hostLinePixels,
    hostTiming: {},
    isTriggered,
    input: { kind: 'white' },
    seconds: 0,
    nextLineSeconds: 0,
    settledSeconds: 0,
    cursor: startOfBoard,
    sensor: unknownSensor,
    ...(info.hardware.carriage && { motion: motionAtPowerUp(info.hardware.carriage) }),
    analog: initialAnalogState,
    loops: {},
    calibration: { wasStarted: false },
    signal: initialSignalState,
    faults: [],
    faultsArmed: 0,
    ...(slaves.length > 0 && { slaves }),
  };
}

/** When the next line would begin: now, or once the line under way has ended. */
export const nextStartSeconds = ({ nextLineSeconds, seconds }: BoardState): number =>
  Math.max(nextLineSeconds, seconds);

/** Rounding must not leave a wait of exactly the settling time a hair short. */
const TIME_TOLERANCE_SECONDS = 1e-9;

export const isSettling = ({ seconds, settledSeconds }: BoardState): boolean =>
  seconds + TIME_TOLERANCE_SECONDS < settledSeconds;

/** Whether `setupOf` gives both the same conditions. What it reads is replaced, never changed in place. */
export const hasSameConditions = (a: BoardState, b: BoardState): boolean =>
  a.clockHz === b.clockHz &&
  a.hostLinePixels === b.hostLinePixels &&
  a.hostTiming === b.hostTiming &&
  a.isTriggered === b.isTriggered &&
  a.pins === b.pins &&
  a.latched === b.latched &&
  a.faults === b.faults &&
  isSettling(a) === isSettling(b);

/** The setup shares the state's registers. */
export function setupOf({ chip, seed, ideal, hardware }: BoardInfo, state: BoardState): Setup {
  const { registers, clockHz, hostLinePixels, hostTiming, isTriggered, pins } = state;
  const faults = state.faults
    .filter(({ hasFired }) => hasFired)
    .map(({ fault, from, serial }) => ({ fault, from, serial }));
  const latched = faults.some(({ fault }) => fault.kind === 'pll-unlock')
    ? { ...state.latched, pllUnlocked: 1 }
    : state.latched;
  return {
    chip,
    registers,
    faults,
    conditions: {
      hardware,
      seed,
      ideal,
      clockHz,
      hostLinePixels,
      hostTiming,
      isTriggered,
      isSettling: isSettling(state),
      pins,
      latched,
    },
  };
}

/** A setup that later writes do not change. */
export const copyOfSetup = (info: BoardInfo, state: BoardState): Setup => ({
  ...setupOf(info, state),
  registers: state.registers.slice(),
});
