import { RegisterFile } from '@scantwin/registers';
import { sensorProfiles, standardOptics } from '@scantwin/sensor';
import type { Chip } from '../chip';
import { bitRange, lanesOf } from '../hardware';
import { HOST_TIMING_PINS, hostRestingPins, hostTiming, hostWiring } from '../host-timing';
import { measuresFrom } from '../measure';
import { broken } from '../rules';
import { analogOf } from './analog';
import { assumptions } from './assumptions';
import { loopsOf } from './black-loop';
import { bolLatches } from './cfa';
import { contextOf, INPUT, pulseWindows } from './context';
import { controlOf, SERIAL_SECTION } from './control';
import { describe } from './describe';
import { ADC_BITS, CLOCK_HZ, CODES, LATENCY_CLOCKS } from './figures';
import { measures } from './measures';
import { remediesOf } from './remedies';
import { partLimits, parts } from './parts';
import { presets } from './presets';
import { table, type Values } from './registers';
import { haltRules, rulesOf } from './rules';

const FRAME_ORDER = 'a frame is the read flag, 4 address bits and 8 data bits, in that order';

const wireOrders = { cmos: [{ name: 'DOUT', slots: bitRange(ADC_BITS - 1, 0), pins: ADC_BITS }] };

export const lm98501: Chip<Values> = {
  name: 'lm98501',
  summary: '1 channel, 10 bits, 27 MSPS; pixel-rate gains for a colour area CCD; CMOS',
  bits: ADC_BITS,
  inputs: [INPUT],
  fullRateHz: CLOCK_HZ.rated,
  table,
  serial: {
    deviceBits: 0,
    addressBits: 4,
    sdoEdge: 'falling',
    section: SERIAL_SECTION,
    assumed: { 'read-with-data': FRAME_ORDER, 'dummy-write': FRAME_ORDER },
  },
  serialTiming: {
    maxSclkHz: 1 / 36e-9,
    setupNs: 6,
    holdNs: 5,
    section: 'Serial Interface Timing Specifications',
  },
  pins: {
    RESET: {
      summary: 'High resets the registers and the CFA line',
      rest: 0,
      action: 'reset',
      sparesHostTiming: true,
    },
  },
  timingPins: HOST_TIMING_PINS,
  wireOrders,
  hardware: {
    clock: { hz: CLOCK_HZ.rated, source: 'oscillator' },
    sensor: sensorProfiles['area-bayer'],
    optics: standardOptics,
    wiring: hostWiring([INPUT]),
    inputs: { coupling: 'ac', capacitorFarads: 0.1e-6, sourceOhms: 20 },
    link: { minimumSwingVolts: 0.1, wireOrder: {} },
    parts,
    partLimits,
  },
  presets,
  assumptions,
  loadTestPlan: async () => (await import('./test-plan')).testPlan,
  decode(registers, conditions) {
    const context = contextOf(new RegisterFile(table, registers).values, conditions);
    return {
      control: () => controlOf(context),
      halts: () => broken(table, haltRules(context)),
      mutes: () => [],
      bypassesSensor: () => context.r.input === 'aux',
      rules: (withSensor, subject) => broken(table, rulesOf(context, withSensor, subject)),
      restingPins: hostRestingPins,
      timing: () => hostTiming(conditions, conditions.clockHz),
      analog: () => analogOf(context),
      loops: () => loopsOf(context),
      link: () => ({
        format: {
          inputs: [INPUT],
          wordsPerPixel: 1,
          streams: [{ rows: [0], lowBit: 0, mask: CODES - 1 }],
          lanes: lanesOf(wireOrders, 'cmos', conditions.hardware),
        },
        latencyWords: LATENCY_CLOCKS,
      }),
      fullRateClockHz: () => CLOCK_HZ.rated,
      describe: () => describe(context),
      measures: () => measuresFrom(measures(context)),
      remedies: (_, turn) => remediesOf(context, turn),
      windows: () => pulseWindows(context),
      latchedAfter: (change) => bolLatches(context, change),
    };
  },
};
