import type { Hardware } from '../../hardware';
import { isComplementary, isLineLengthThePeriod } from '../assumptions';
import { capital, HIGH_SPEED_PINS, SH_STATES } from '../registers/names';
import type { Settings } from './sensor-timing';

/** Turns settings for the default readings of the datasheet into those that give the same pins on this board. */
export function forReadings(hardware: Hardware, usual: Settings): Settings {
  const settings = { ...usual };
  const states = SH_STATES.filter((state) => usual[`state${state}Length`]);
  if (isLineLengthThePeriod(hardware)) {
    const { lineLength = 0, lineMultiplier = 1, shMultiplier = 1, shIntervals = 1 } = usual;
    // The firmware gives every line of a sequence the same interval.
    const stateLengths = states.reduce<number>((sum, state) => sum + (usual[`state${state}Length`] ?? 0), 0);
    settings.lineLength =
      lineLength + Math.ceil((stateLengths * shMultiplier) / shIntervals / lineMultiplier);
  }
  for (const pin of HIGH_SPEED_PINS) {
    if (!usual[`${pin}Active`] || !isComplementary(hardware, pin)) continue;
    // The polarity bit inverts the SH states as well as the pattern.
    settings[`${pin}Inverted`] = !usual[`${pin}Inverted`];
    for (const state of states)
      settings[`state${state}${capital(pin)}`] = !usual[`state${state}${capital(pin)}`];
  }
  return settings;
}
