import {
  type BoardDescription,
  chipNamed,
  defaultChipName,
  type Hardware,
  presetNamed,
  resolveHardware,
} from '@scantwin/chips';
import type { Glass } from '@scantwin/images';
import { rowsOfMm } from '@scantwin/sensor';
import { checkRange } from './actions';

export interface BoardOptions {
  readonly chip?: string;
  /** Picks the noise, and this particular part's mismatch. */
  readonly seed?: number;
  /** No noise, mismatch, non-linearity, crosstalk or blur. */
  readonly ideal?: boolean;
  /** Starts from this preset's sensor and wiring. */
  readonly preset?: string;
  /** A board file's contents. Its `chip` and `preset` count only where the options above name none. */
  readonly board?: BoardDescription & Pick<BoardOptions, 'chip' | 'preset'>;
}

export interface BoardInfo {
  readonly chip: string;
  readonly seed: number;
  readonly ideal: boolean;
  readonly preset: string;
  readonly hardware: Hardware;
}

export function describeBoard({
  board,
  chip: name = board?.chip ?? defaultChipName,
  preset = board?.preset ?? 'default',
  seed = 1,
  ideal = false,
}: BoardOptions): BoardInfo {
  checkRange('the seed', seed, 0, 2 ** 32 - 1);
  const chip = chipNamed(name);
  return {
    chip: chip.name,
    seed,
    ideal,
    preset,
    hardware: resolveHardware(chip, presetNamed(chip, preset).board, board),
  };
}

/** Undefined if the board has no carriage. */
export const glassOf = ({ hardware: { carriage } }: BoardInfo): Glass | undefined =>
  carriage ? { dpi: carriage.sensorDpi, maxRows: rowsOfMm(carriage, carriage.pageMm) } : undefined;
