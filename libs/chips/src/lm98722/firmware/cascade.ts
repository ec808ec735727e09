import { InputError } from '@scantwin/diagnostics';
import { sensorRoles } from '@scantwin/sensor';
import type { Hardware } from '../../hardware';
import { TRIGGER_LATENCY_CLOCKS } from '../figures';
import { capital, TIMING_PINS } from '../registers/names';
import { FIRST_STATES, type LinePlan, type Settings } from './sensor-timing';

// What the firmware adds for several chips on one sensor.

const isTransferPin = ({ wiring }: Hardware, pin: string | undefined): boolean =>
  pin === wiring.transfer.pin && !wiring.transfer.inverted;

/** Chip 0's pulses for its slaves: high in the first SH state. A slave may also start on the transfer pulse itself. */
export function triggerSettings(hardware: Hardware, plan: LinePlan): Settings {
  const settings: Settings = {};
  for (const { trigger } of hardware.chips ?? []) {
    const pin = TIMING_PINS.find((name) => name.toUpperCase() === trigger);
    if (!pin || isTransferPin(hardware, trigger)) continue;
    const role = sensorRoles.find((name) => hardware.wiring[name]?.pin === trigger);
    if (role)
      throw new InputError(
        `the reference driver cannot use ${trigger} both as a trigger and for the sensor's ${role}`,
      );
    settings[`${pin}Active`] = true;
    for (const state of FIRST_STATES[plan.lines]) settings[`state${state}${capital(pin)}`] = true;
  }
  return settings;
}

/** A slave's SH interval starts later than chip 0's, and is shortened so that both end together. */
export function slaveSettings(board: Hardware, position: number, plan: LinePlan, usual: Settings): Settings {
  const clocksPerPixel = usual.inputClock === 'pixel-rate' ? 1 : (usual.channels ?? 3);
  const latencyPixels = Math.ceil(TRIGGER_LATENCY_CLOCKS.rising / clocksPerPixel);
  const { state0Length: lead = 0, state1Length: pulse = 0, state2Length: trail = 0 } = usual;
  const lengths = [lead, pulse, trail - latencyPixels, 0];
  if (isTransferPin(board, board.chips?.[position].trigger)) lengths.shift();
  const states = FIRST_STATES[plan.lines].flatMap((first) =>
    lengths.map((pixels, step) => [`state${first + step}Length`, pixels] as const),
  );
  return { master: false, ...Object.fromEntries(states) };
}
