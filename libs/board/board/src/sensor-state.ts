import { InputError } from '@scantwin/diagnostics';
import { type Charge, MAX_LAG_PULSES, MAX_LIGHTS } from '@scantwin/sensor';
import { checkRange } from './actions';

export interface SensorState {
  /** Unknown at power-up and while a perfect source stands in. The next lines then count as having always run. */
  readonly charge?: Charge;
  /** The period of the latest lines, by which lamp faults keep time. */
  readonly lineSeconds: number;
  /** The latest line that was not exposed as its timing says, and for how long it was. */
  readonly irregular?: { readonly line: number; readonly seconds: number };
  /** The first line that holds nothing of a one-off exposure. */
  readonly steadyFromLine: number;
}

/** It names every key, so that a snapshot has them in one order. */
export const unknownSensor: SensorState = {
  charge: undefined,
  lineSeconds: 0,
  irregular: undefined,
  steadyFromLine: 0,
};

const MAX_SECONDS = 1e12;
const MAX_LAMP = 1e6;

/** For a charge from outside. */
export function checkCharge({ atSeconds, gathering, emptied }: Charge): void {
  checkRange("the time of the sensor's charge", atSeconds, 0, MAX_SECONDS, 'real');
  checkRange('the number of earlier exposures', emptied.length, 0, MAX_LAG_PULSES);
  for (const exposure of [gathering, ...emptied]) {
    checkRange('the number of parts in an exposure', exposure.length, 0, MAX_LIGHTS);
    for (const { fromSeconds, seconds, view, pageLine, lamps } of exposure) {
      if (!['white', 'dark', 'page'].includes(view.kind))
        throw new InputError(`an exposure is of white, dark or a page, not of ${view.kind}`);
      checkRange("an exposure's start", fromSeconds, -MAX_SECONDS, MAX_SECONDS, 'real');
      checkRange("an exposure's length", seconds, 0, MAX_SECONDS, 'real');
      checkRange("an exposure's line of the page", pageLine, -(2 ** 50), 2 ** 50);
      for (const colour of [0, 1, 2])
        checkRange("a lamp's level", lamps[colour], -MAX_LAMP, MAX_LAMP, 'real');
    }
  }
}
