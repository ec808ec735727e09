import { bedRows, type Carriage } from './carriage';
import type { SensorProfile } from './rig';

/** How many rows the sensor's last photosites lie behind the carriage's position. */
export const trailingRows = ({ rows, staggerLines = 0 }: SensorProfile): number =>
  Math.max(...rows.map(({ lineOffset }) => lineOffset)) + staggerLines;

/** The carriage's positions, in rows, between which the whole sensor sees only the strip, even through the lens's blur. */
export function stripSpan(carriage: Carriage, sensor: SensorProfile): { from: number; to: number } {
  const { strip, stripEnd } = bedRows(carriage);
  return { from: strip + trailingRows(sensor) + 1, to: stripEnd - 1 };
}
