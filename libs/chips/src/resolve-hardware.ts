import { counted, InputError, unknownName } from '@scantwin/diagnostics';
import {
  DRIVEN_BY_BOARD,
  outputsOf,
  type SensorProfile,
  sensorProfiles,
  sensorRoles,
  standardCarriage,
} from '@scantwin/sensor';
import { checkAssumptions } from './assumptions';
import { checkCarriage, checkLayout } from './check-carriage';
import type { Chip } from './chip';
import type { BoardDescription, Hardware, WireOrders } from './hardware';
import { checkChips, chipCount, inputsOnBoard, MAX_CHIPS } from './several-chips';

function profileNamed(name: string): SensorProfile {
  if (!Object.hasOwn(sensorProfiles, name)) throw unknownName('sensor', name, Object.keys(sensorProfiles));
  return sensorProfiles[name as keyof typeof sensorProfiles];
}

function apply(
  hardware: Hardware,
  {
    clock,
    sensor = {},
    optics,
    carriage = hardware.carriage,
    wiring,
    inputs,
    link,
    parts,
    assume,
    chips,
  }: BoardDescription,
): Hardware {
  const { extends: base, ...changes } = typeof sensor === 'string' ? { extends: sensor } : sensor;
  const connections = Object.entries({
    ...hardware.wiring,
    ...wiring,
    ...(wiring?.transfer === null && { transfer: { pin: DRIVEN_BY_BOARD } }),
  }).filter(([, value]) => value !== null);
  return {
    clock: { ...hardware.clock, ...clock },
    sensor: {
      // A board that has lost its mosaic must say so, or as a board file it would get the standard one back.
      ...(hardware.sensor.mosaic !== undefined && { mosaic: null }),
      ...(base === undefined ? hardware.sensor : profileNamed(base)),
      ...changes,
    },
    optics: { ...hardware.optics, ...optics },
    ...(carriage !== undefined && {
      carriage: carriage && { ...standardCarriage, ...hardware.carriage, ...carriage },
    }),
    wiring: Object.fromEntries(connections) as unknown as Hardware['wiring'],
    inputs: { ...hardware.inputs, ...inputs },
    link: { ...hardware.link, ...link },
    ...((chips ?? hardware.chips) && { chips: chips ?? hardware.chips }),
    ...((hardware.parts ?? parts) && { parts: { ...hardware.parts, ...parts } }),
    ...((hardware.assume ?? assume) && { assume: { ...hardware.assume, ...assume } }),
  };
}

function checkWireOrders(chip: Chip, overrides: WireOrders): void {
  for (const [format, lanes] of Object.entries(overrides)) {
    if (!Object.hasOwn(chip.wireOrders, format))
      throw unknownName('output format', format, Object.keys(chip.wireOrders));
    const known = chip.wireOrders[format];
    const topBit = Math.max(...known.flatMap((lane) => lane.slots));
    for (const [name, slots] of Object.entries(lanes)) {
      const lane = known.find((candidate) => candidate.name === name);
      if (!lane)
        throw unknownName(
          'lane',
          name,
          known.map((candidate) => candidate.name),
        );
      if (slots.length !== lane.slots.length)
        throw new InputError(`lane ${name} has ${lane.slots.length} slots, not ${slots.length}`);
      if (slots.some((slot) => typeof slot === 'number' && slot > topBit)) {
        throw new InputError(`lane ${name} names a bit above ${topBit}, the word's highest`);
      }
    }
  }
}

function checkParts({ name: chip, hardware: standard }: Chip, parts: Hardware['parts'] = {}): void {
  const usual = standard.parts ?? {};
  for (const [name, value] of Object.entries(parts)) {
    if (!standard.parts) throw new InputError(`the ${chip}'s board has no parts to set, so no ${name}`);
    if (!Object.hasOwn(usual, name)) throw unknownName('part', name, Object.keys(usual));
    const limits = standard.partLimits?.[name];
    if (!limits || value === usual[name]) continue;
    const { least, most, isWhole } = limits;
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) continue;
    throw new InputError(
      `parts.${name} must be a ${isWhole ? 'whole ' : ''}number from ${least} to ${most}, not ${value}`,
    );
  }
}

function checkMosaic({ mosaic, rows, lagShare }: SensorProfile, wiring: Hardware['wiring']): void {
  if (!mosaic) return;
  if (rows.length !== 1)
    throw new InputError(`a sensor with a mosaic has one entry in rows, not ${rows.length}`);
  if (lagShare)
    throw new InputError(
      'lag from frame to frame is not modelled, so a sensor with a mosaic needs a lagShare of 0',
    );
  if (wiring.lampRed)
    throw new InputError('a sensor with a mosaic needs a white lamp, not lamps that take turns');
  for (const letter of mosaic.lines.join(''))
    if (!Object.hasOwn(mosaic.filters, letter))
      throw unknownName('filter', letter, Object.keys(mosaic.filters));
}

function check(chip: Chip, hardware: Hardware): void {
  const { sensor, wiring, link, parts, assume } = hardware;
  checkChips(chip, hardware);
  checkAssumptions(chip.name, chip.assumptions, assume);
  checkParts(chip, parts);
  checkMosaic(sensor, wiring);
  if (sensor.activePixels % sensor.taps !== 0)
    throw new InputError(`${sensor.activePixels} active pixels do not divide among ${sensor.taps} taps`);
  if (sensor.tapOrder === 'interleaved' && sensor.taps > 2)
    throw new InputError('interleaved taps are odd and even pixels, so there are at most 2');
  const outputs = outputsOf(sensor).length;
  const inputs = inputsOnBoard(chip, hardware);
  if (outputs > inputs.length && wiring.outputs.length === outputs) {
    const advice = chip.cascade && chipCount(hardware) < MAX_CHIPS ? '. List another chip under chips' : '';
    throw new InputError(
      `sensor ${sensor.name} has ${outputs} outputs, and the board has only ${inputs.length} inputs${advice}`,
    );
  }
  if (wiring.outputs.length !== outputs) {
    throw new InputError(
      `sensor ${sensor.name} has ${counted(outputs, 'output')}, and wiring.outputs names ${wiring.outputs.length}. Another sensor needs its own wiring and clock: start from a preset, which "scantwin chips" lists`,
    );
  }
  for (const input of wiring.outputs) if (!inputs.includes(input)) throw unknownName('input', input, inputs);
  if (new Set(wiring.outputs).size !== outputs) throw new InputError('wiring.outputs names an input twice');
  if (!wiring.phi1)
    throw new InputError(
      "wiring.phi1 cannot be null: its falling edge sets where each pixel's signal starts",
    );
  if (wiring.transfer.pin === DRIVEN_BY_BOARD && wiring.clearGate)
    throw new InputError(
      'a board that drives the transfer gate must drive the clear gate too: set wiring.clearGate to null',
    );
  for (const role of sensorRoles) {
    const pin = wiring[role]?.pin;
    if (role === 'transfer' && pin === DRIVEN_BY_BOARD) continue;
    if (pin !== undefined && !chip.timingPins.includes(pin))
      throw unknownName('timing pin', pin, chip.timingPins);
  }
  checkWireOrders(chip, link.wireOrder);
}

/** The chip's standard board, with each description applied in turn. */
export function resolveHardware(
  chip: Chip,
  ...descriptions: readonly (BoardDescription | undefined)[]
): Hardware {
  const hardware = descriptions.reduce<Hardware>(
    (so, description) => apply(so, description ?? {}),
    apply(chip.hardware, {}),
  );
  check(chip, hardware);
  checkLayout(hardware);
  checkCarriage(hardware);
  return hardware;
}
