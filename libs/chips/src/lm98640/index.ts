import { sensorProfiles, standardOptics } from '@scantwin/sensor';
import type { Chip } from '../chip';
import { HOST_TIMING_PINS, hostRestingPins, hostWiring } from '../host-timing';
import { measuresFrom } from '../measure';
import { broken } from '../rules';
import { analogOf } from './analog';
import { assumptions } from './assumptions';
import { type Context, INPUTS, valuesOf, pulseWindows } from './context';
import { controlOf, powerUpRegisters, SERIAL_SECTION } from './control';
import { describe } from './describe';
import { dllLatches, RANGE_FIELDS, rangeHz } from './dll';
import { ADC_BITS, CLOCK_LIMITS_HZ } from './figures';
import { presets } from './firmware/presets';
import { linkOf } from './link';
import { measures } from './measures';
import { remediesOf } from './remedies';
import { partLimits, parts } from './parts';
import { table, type Values } from './registers';
import { clockRules } from './rules/clock';
import { clpinRules, inputRules, powerDownRules } from './rules/input';
import { patternRules } from './rules/patterns';
import { haltRules, muteRules } from './rules/stops';
import { patternLatches } from './test-patterns';
import { timingOf } from './timing';
import { wireOrders } from './word';

const inputs = Object.values(INPUTS);

export const lm98640: Chip<Values> = {
  name: 'lm98640',
  summary: '2 channels, 14 bits, 40 MSPS each; dual- or quad-lane LVDS',
  bits: ADC_BITS,
  inputs,
  fullRateHz: inputs.length * CLOCK_LIMITS_HZ.max,
  table,
  serial: { deviceBits: 1, addressBits: 6, sdoEdge: 'rising', section: SERIAL_SECTION },
  serialTiming: {
    maxSclkHz: 20e6,
    notAboveClock: 'INCLK',
    setupNs: 2.5,
    holdNs: 2.5,
    section: 'AC Timing Specifications',
  },
  pins: {},
  timingPins: HOST_TIMING_PINS,
  wireOrders,
  hardware: {
    clock: { hz: CLOCK_LIMITS_HZ.max, source: 'oscillator' },
    // No real part: the built-in odd and even CCD, with an output stage fast enough for the full rate.
    sensor: {
      ...sensorProfiles['mono-ccd-odd-even'],
      name: 'fast-ccd-odd-even',
      maxPixelRateHz: CLOCK_LIMITS_HZ.max,
      settlingNs: 1.2,
    },
    optics: { ...standardOptics, illuminanceLux: 3300 },
    // This delay puts the sensor's levels under the baseline's CLAMP and SAMPLE at 40 MHz.
    wiring: { ...hostWiring(inputs), outputDelayNs: 5 },
    inputs: { coupling: 'ac', capacitorFarads: 0.1e-6, sourceOhms: 20 },
    link: { minimumSwingVolts: 0.1, wireOrder: {} },
    parts,
    partLimits,
  },
  presets,
  assumptions,
  loadTestPlan: async () => (await import('./test-plan')).testPlan,
  powerUpRegisters,
  decode(registers, conditions) {
    const context: Context = { ...conditions, r: valuesOf(registers) };
    return {
      control: () => controlOf(context),
      halts: () => broken(table, haltRules(context)),
      mutes: () => broken(table, muteRules(context)),
      rules: (withSensor) =>
        broken(table, [
          ...powerDownRules(context, withSensor),
          ...clockRules(context),
          ...inputRules(context),
          ...(withSensor ? clpinRules(context) : []),
          ...patternRules(context),
        ]),
      restingPins: () => ({ ...hostRestingPins(), DTM0: 'z', DTM1: 'z' }),
      timing: () => timingOf(context),
      analog: () => analogOf(context),
      loops: () => undefined,
      link: () => linkOf(context),
      fullRateClockHz: () => Math.min(...RANGE_FIELDS.map((field) => rangeHz(context.r[field]).max)),
      describe: () => describe(context),
      measures: () => measuresFrom(measures(context)),
      remedies: (input) => remediesOf(context, input),
      windows: () => pulseWindows(context),
      latchedAfter: (change) => ({ ...dllLatches(context, change), ...patternLatches(context, change) }),
    };
  },
};
