import type { Diagnostic } from '@scantwin/diagnostics';
import { RegisterFile } from '@scantwin/registers';
import { sensorProfiles, standardOptics } from '@scantwin/sensor';
import { markAssumed } from '../assumptions';
import type { Chip } from '../chip';
import { measuresFrom } from '../measure';
import { broken } from '../rules';
import { analogOf } from './analog';
import { assumptions } from './assumptions';
import { clocksOf, pllRatio } from './clocks';
import { type Context, INPUTS, windowsOf } from './context';
import { controlOf } from './control';
import { describe } from './describe';
import { ADC_BITS, INCLK_LIMITS_HZ } from './figures';
import { presets } from './firmware/presets';
import { linkOf } from './link';
import { calibrationOf, loopsOf } from './loops';
import { measures } from './measures';
import { remediesOf } from './remedies';
import { table, type Values } from './registers';
import { TIMING_PINS } from './registers/names';
import { clockRules } from './rules/clock';
import { ignoredRules } from './rules/ignored';
import { inputRules } from './rules/input';
import { lineRules } from './rules/line';
import { outputRules } from './rules/output';
import type { Rule } from './rules/rule';
import { haltRules, muteRules } from './rules/stops';
import { restingPins, timingOf } from './timing';
import { wireOrders } from './word';

const setupRules = (context: Context, withSensor: boolean): Rule[] => [
  ...clockRules(context),
  ...lineRules(context, withSensor),
  ...inputRules(context, withSensor),
  ...outputRules(context),
  ...ignoredRules(context),
];

/** The rules that are broken, each marked if another reading of the datasheet would remove it. */
const judged = (context: Context, rulesOf: (context: Context) => Rule[]): Diagnostic[] =>
  markAssumed(assumptions, context.hardware, broken(table, rulesOf(context)), (hardware) =>
    broken(table, rulesOf({ ...context, hardware })),
  );

export const lm98722: Chip<Values> = {
  name: 'lm98722',
  summary: '3 channels, 16 bits, 45 MSPS; timing generator; LVDS or CMOS',
  bits: ADC_BITS,
  inputs: Object.values(INPUTS),
  fullRateHz: 45e6,
  table,
  serial: { deviceBits: 2, addressBits: 5, sdoEdge: 'rising', section: '7.4.25' },
  // The table's limit for each mode is INCLK's own in that mode.
  serialTiming: { maxSclkHz: 45e6, notAboveClock: 'INCLK', setupNs: 2.5, holdNs: 1.5, section: '6.6' },
  settling: { seconds: 0.05, section: '7.4.25' },
  pins: {
    RESET: { summary: 'Low resets the registers and the state machines', rest: 1, action: 'reset' },
    CAL: { summary: 'A rising edge starts a calibration', rest: 0, action: { sets: 'calibrate' } },
    CE: { summary: 'The device address: 0, 1, or 2 if it floats', rest: 0, isThreeState: true },
    SH_R: { summary: 'A rising edge starts a line in slave mode', rest: 0, action: 'trigger-line' },
  },
  cascade: { addressPin: 'CE', triggerPin: 'SH_R', section: '7.4.15.2' },
  timingPins: TIMING_PINS.map((pin) => pin.toUpperCase()),
  wireOrders,
  hardware: {
    clock: { hz: 45e6, source: 'oscillator' },
    sensor: sensorProfiles['colour-ccd'],
    optics: standardOptics,
    wiring: {
      transfer: { pin: 'SH1' },
      phi1: { pin: 'PHIA1' },
      phi2: { pin: 'PHIA2' },
      reset: { pin: 'RS' },
      clamp: { pin: 'CP' },
      outputs: ['R', 'G', 'B'],
      outputDelayNs: 1,
    },
    inputs: { coupling: 'ac', capacitorFarads: 0.1e-6, sourceOhms: 20 },
    link: { minimumSwingVolts: 0.1, wireOrder: {} },
  },
  assumptions,
  presets,
  loadTestPlan: async () => (await import('./test-plan')).testPlan,
  decode(registers, conditions) {
    const file = new RegisterFile(table, registers);
    const context: Context = { ...conditions, file, r: file.values };
    return {
      control: () => controlOf(context),
      halts: () => judged(context, haltRules),
      mutes: () => broken(table, muteRules(context)),
      rules: (withSensor) => judged(context, (reading) => setupRules(reading, withSensor)),
      restingPins: () => restingPins(context.r),
      timing: () => timingOf(context),
      analog: () => analogOf(context),
      loops: (scanLine) => loopsOf(context, scanLine),
      calibration: () => calibrationOf(context),
      link: () => linkOf(context),
      fullRateClockHz: () =>
        Math.min(clocksOf(context).limitsHz[1] / pllRatio(context.r), INCLK_LIMITS_HZ.max),
      describe: () => describe(context),
      measures: () => measuresFrom(measures(context)),
      remedies: (input, turn) => remediesOf(context, input, turn),
      windows: () => windowsOf(context.r),
    };
  },
};
