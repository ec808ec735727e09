import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { periodPixels, type PinProgram, readoutShareHigh } from '@scantwin/timing';
import { MAX_LAG_PULSES } from './lag';
import type { SensorProfile } from './rig';
import { isShorter, type SensorPins, type Stretch } from './sensor-pins';

/** What the transfer gate and the clear gate do in one line. Pixels count from the start of the SH interval. */
export interface Gate {
  /** The pulse that moves the charge into the shift register, if one does. */
  readonly transfer?: Stretch;
  /** Both phases were high during it, so each pixel's charge spreads into the next cell. */
  readonly smears?: boolean;
  /** Where each pulse of the electronic shutter ends. */
  readonly shutterEnds: readonly number[];
  /** Where a clear gate lets the register be read out. */
  readonly readout?: Stretch;
  /** Set if the line has no transfer pulse at all, as against a bad one. */
  readonly absence?: Diagnostic;
  readonly diagnostics: readonly Diagnostic[];
}

const fault = (message: string, advice: string): Diagnostic =>
  diagnostic('no-transfer-pulse', message, { advice });
const refused = (reason: Diagnostic): Gate => ({ shutterEnds: [], diagnostics: [reason] });
const gateName = (pins: SensorPins): string => `the sensor's ${pins.name('transfer')} input`;

function tooNarrow(sensor: SensorProfile, pins: SensorPins, { from, to }: Stretch): string | undefined {
  const widthNs = pins.toNs(to - from) - pins.riseNs('transfer');
  if (!isShorter(widthNs, sensor.minTransferNs)) return undefined;
  return `${gateName(pins)} is high for ${widthNs.toFixed(0)} ns, and needs ${sensor.minTransferNs} ns`;
}

/** A two-phase register takes the charge under phase 1, and must stand still for a time before and after. */
function phaseFault(
  { transferGuardNs = 0 }: SensorProfile,
  pins: SensorPins,
  pulse: Stretch,
): Diagnostic | undefined {
  if (!pins.heldAround('phi1', 1, pulse)) {
    return fault(
      `${pins.name('phi1')} is not held high during the transfer pulse`,
      'Set it high in those SH states, and stop it before them',
    );
  }
  for (const [role, level] of [
    ['phi1', 1],
    ['phi2', 0],
  ] as const) {
    const held = pins.heldAround(role, level, pulse);
    if (!held) continue;
    const skewNs = pins.delayNs(role) - pins.delayNs('transfer');
    for (const [ns, when] of [
      [pins.toNs(held.to - pulse.to) + skewNs, 'after'],
      [pins.toNs(pulse.from - held.from) - skewNs, 'before'],
    ] as const) {
      if (transferGuardNs === 0 || !isShorter(ns, transferGuardNs)) continue;
      return fault(
        `${pins.name(role)} stands still for ${Math.max(ns, 0).toFixed(0)} ns ${when} the transfer pulse, and the sensor needs ${transferGuardNs} ns`,
        `Lengthen the part of the SH interval ${when} the pulse`,
      );
    }
  }
  return undefined;
}

function pulseFault(sensor: SensorProfile, pins: SensorPins, pulse: Stretch): Diagnostic | undefined {
  const narrow = tooNarrow(sensor, pins, pulse);
  if (narrow) return fault(narrow, 'Lengthen the SH interval');
  // A sensor with one clock input handles the phases inside.
  return pins.program('phi2') && phaseFault(sensor, pins, pulse);
}

const smears = (pins: SensorPins, pulse: Stretch): boolean =>
  pins.stretchesAt('phi2', 1, pulse.from, pulse.to).length > 0;

const neverHigh = (pins: SensorPins): Diagnostic =>
  fault(
    `${gateName(pins)} is never high in the SH interval`,
    'Give the line an SH interval, with that pin high in it',
  );

const highInReadout = (pins: SensorPins): Diagnostic =>
  fault(
    `${gateName(pins)} is high during the readout`,
    "Check the pin's polarity, source, and on and off points",
  );

function plainGate(sensor: SensorProfile, pins: SensorPins): Gate {
  const { line } = pins;
  if (readoutShareHigh(line, pins.program('transfer') as PinProgram) > 0) return refused(highInReadout(pins));
  const [transfer] = pins.stretchesAt('transfer', 1, 0, line.intervalPixels);
  if (!transfer) return { shutterEnds: [], absence: neverHigh(pins), diagnostics: [] };
  const reason = pulseFault(sensor, pins, transfer);
  return reason
    ? refused(reason)
    : { transfer, smears: smears(pins, transfer), shutterEnds: [], diagnostics: [] };
}

/** The limits on the clear gate's edges are second-hand, so a breach is a warning and the picture is spared. */
function clearGateWarnings(
  sensor: SensorProfile,
  pins: SensorPins,
  leadPixels: number,
  trailPixels: number,
): Diagnostic[] {
  const { minClearLeadNs = 0, maxClearLeadNs = 0, minClearTrailNs = 0 } = sensor;
  const skewNs = pins.delayNs('clearGate') - pins.delayNs('transfer');
  const leadNs = pins.toNs(leadPixels) - skewNs;
  const trailNs = pins.toNs(trailPixels) + skewNs;
  const name = pins.name('clearGate');
  const isEarly = maxClearLeadNs > 0 && isShorter(maxClearLeadNs, leadNs);
  const messages = [
    (isEarly || isShorter(leadNs, minClearLeadNs)) &&
      `${name} falls ${leadNs.toFixed(0)} ns before the transfer pulse, and the sensor asks for ${isEarly ? `at most ${maxClearLeadNs}` : `at least ${minClearLeadNs}`} ns`,
    isShorter(trailNs, minClearTrailNs) &&
      `${name} rises ${trailNs.toFixed(0)} ns after the transfer pulse, and the sensor asks for at least ${minClearTrailNs} ns`,
  ];
  const advice = 'Change the lengths of the SH states around the pulse';
  return messages.flatMap((message) => (message ? [diagnostic('sensor-timing', message, { advice })] : []));
}

/** While the clear gate is low, a pulse transfers the charge. While it is high, a pulse discards it: the shutter. */
function shutteredGate(sensor: SensorProfile, pins: SensorPins, before: SensorPins): Gate {
  const period = periodPixels(pins.line);
  const clearGate = pins.name('clearGate');
  if (pins.isFloating('clearGate'))
    return refused(fault(`the sensor's ${clearGate} input is not driven`, 'Enable that pin'));
  if (pins.pattern('transfer')?.points.includes(1)) return refused(highInReadout(pins));
  if (pins.pattern('clearGate')?.points.includes(0) && pins.pattern('clearGate')?.points.includes(1))
    return refused(fault(`${clearGate} toggles during the readout`, 'Hold it high there'));

  const pulses = pins.stretchesAt('transfer', 1, 0, period);
  const open = pins.stretchesAt('clearGate', 1, 0, period);
  const shutters = pulses.filter(({ from, to }) => open.some((high) => high.from <= from && to <= high.to));
  const transfers = pulses.filter((pulse) => !shutters.includes(pulse));
  const notLow = fault(
    `${clearGate} is not held low during the transfer pulse`,
    'Set it low in those SH states',
  );
  const advice = 'Lengthen the pulse';
  const diagnostics = shutters.flatMap((pulse) => {
    const narrow = tooNarrow(sensor, pins, pulse);
    return narrow ? [diagnostic('sensor-timing', `${narrow} to work as the shutter`, { advice })] : [];
  });
  const shutterEndsFrom = (pixel: number): number[] =>
    shutters
      .filter((pulse) => pulse.from >= pixel && !tooNarrow(sensor, pins, pulse))
      .map(({ to }) => to)
      .slice(-MAX_LAG_PULSES - 1);
  const [transfer] = transfers;
  if (!transfer)
    return { shutterEnds: shutterEndsFrom(0), absence: shutters[0] ? notLow : neverHigh(pins), diagnostics };

  if (transfers.some(({ from, to }) => open.some((high) => high.from < to && from < high.to)))
    return refused(notLow);
  const reason = pulseFault(sensor, pins, transfer);
  if (reason) return refused(reason);
  const readout = open.find(({ from }) => from >= transfer.to);
  if (!readout) {
    const message = `${clearGate} never rises after the transfer pulse, so the readout never starts`;
    diagnostics.push(diagnostic('sensor-clock', message, { advice: 'Hold it high during the readout' }));
    return { transfer, shutterEnds: [], readout: { from: period, to: period }, diagnostics };
  }
  const periodBefore = periodPixels(before.line);
  const fall =
    open.findLast(({ to }) => to <= transfer.from)?.to ??
    (before.stretchesAt('clearGate', 1, 0, periodBefore).at(-1)?.to ?? 0) - periodBefore;
  diagnostics.push(...clearGateWarnings(sensor, pins, transfer.from - fall, readout.from - transfer.to));
  return {
    transfer,
    smears: smears(pins, transfer),
    shutterEnds: shutterEndsFrom(transfer.to),
    readout,
    diagnostics,
  };
}

/** `before` is the line before this one. */
export function gateOf(sensor: SensorProfile, pins: SensorPins, before: SensorPins): Gate {
  // A board that makes the pulse itself makes a sound one, as each line starts.
  if (!pins.program('transfer')) return { transfer: { from: 0, to: 0 }, shutterEnds: [], diagnostics: [] };
  if (pins.isFloating('transfer'))
    return refused(fault(`${gateName(pins)} is not driven`, 'Enable that pin'));
  return pins.program('clearGate') ? shutteredGate(sensor, pins, before) : plainGate(sensor, pins);
}
