import { activeSpan, type SensorProfile } from '@scantwin/sensor';
import type { BoardDescription, Hardware } from './hardware';
import type { HostTiming } from './host-timing';

/** What reference firmware can do: no more than a host on a real board can. */
export interface FirmwarePort<Values = Record<string, unknown>> {
  /** The board's design, which firmware is written for. It says nothing of this particular part. */
  readonly hardware: Hardware;
  /** For the registers of the board's other chips. Each has the board as that chip sees it. */
  readonly slaves?: readonly FirmwarePort<Values>[];
  /** Writes the registers that hold these fields, in the order given. Other fields keep what was last written. */
  write(fields: Partial<Values>): Promise<void>;
  /** Writes every register with its reset or baseline value. */
  writeAll(): Promise<void>;
  read<Name extends keyof Values & string>(field: Name): Promise<Values[Name]>;
  pulse(pin: string): Promise<void>;
  line(pixels: number): Promise<void>;
  /** Sets the host's own timing generator, for a chip that has none. */
  timing(settings: Partial<HostTiming>): Promise<void>;
  wait(seconds: number): Promise<void>;
  skip(lines: number): Promise<void>;
  /** Lets lines pass while the chip's loops run. A host may listen to them, to show how they converge. */
  converge(lines: number): Promise<void>;
  /** Puts the white reference in front of the sensor, or switches the lamp off. */
  show(scene: 'white' | 'dark'): Promise<void>;
  /** Captures lines, and gives each pixel's mean code, by input. */
  meanLine(lines: number): Promise<Record<string, Float32Array>>;
}

/** The gains and offsets that a calibration ended with, by channel. */
export type CalibrationReport = Readonly<Record<string, Readonly<Record<string, number>>>>;

/** One way to use a chip: a board, and firmware for it. */
export interface Preset<Values = Record<string, unknown>> {
  readonly summary: string;
  readonly board?: BoardDescription;
  /** Takes the chip from power-up to sending lines on the link. */
  bringUp(port: FirmwarePort<Values>): Promise<void>;
  calibrate(port: FirmwarePort<Values>): Promise<CalibrationReport>;
}

/**
 * A white loop looks for the brightest mean of neighbouring pixels. Interleaved segments put the line's dim ends beside
 * its middle, so the loop must aim at this share of its usual target.
 */
export const whiteShare = ({ sensor, optics }: Hardware): number =>
  sensor.segmentOrder ? 1 - 0.4 * optics.fallOff : 1;

/** Pixels clocked after the sensor's last, to empty its register. */
const TRAILING_PIXELS = 12;

/** The readout that reference firmware gives a sensor. */
export const readoutPixelsFor = (sensor: SensorProfile): number => activeSpan(sensor).to + TRAILING_PIXELS;
