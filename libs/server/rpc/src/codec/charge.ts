import type { Charge, Exposure, View } from '@scantwin/sensor';
import type * as Wire from '../generated/messages';
import { inputFromWire, inputToWire } from './setup';

const exposureToWire = (exposure: Exposure): Wire.Exposure => ({
  lights: exposure.map(({ view, lamps, ...rest }) => ({
    ...rest,
    view: inputToWire(view),
    lamps: [...lamps],
  })),
});

const exposureFromWire = (wire: Wire.Exposure__Output | null): Exposure =>
  (wire?.lights ?? []).map(({ view, lamps: [red, green, blue], ...rest }) => ({
    ...rest,
    view: inputFromWire(view) as View,
    lamps: [red, green, blue],
  }));

export const chargeToWire = ({ atSeconds, gathering, emptied }: Charge): Wire.Charge => ({
  atSeconds,
  gathering: exposureToWire(gathering),
  emptied: emptied.map(exposureToWire),
});

/** Its numbers and views are not yet checked. */
export const chargeFromWire = ({ atSeconds, gathering, emptied }: Wire.Charge__Output): Charge => ({
  atSeconds,
  gathering: exposureFromWire(gathering),
  emptied: emptied.map(exposureFromWire),
});
