import { InputError, unknownName } from '@scantwin/diagnostics';
import { sensorRoles } from '@scantwin/sensor';
import type { Chip } from './chip';
import type { Hardware } from './hardware';

// Several chips on one sensor. Each has a position: chip 0 clocks the sensor, and the others are its slaves.

export const MAX_CHIPS = 3;

export const chipCount = ({ chips }: Hardware): number => chips?.length ?? 1;

/** The positions after chip 0's. */
export const slavePositions = (hardware: Hardware): number[] =>
  Array.from({ length: chipCount(hardware) - 1 }, (_, index) => index + 1);

/** What the board calls an input or a lane of a chip: `R` on chip 0, and `1.R` on chip 1. */
export const nameOnBoard = (position: number, name: string): string =>
  position === 0 ? name : `${position}.${name}`;

export const positionOfName = (name: string): number => Number(/^(\d)\./.exec(name)?.[1] ?? 0);

const nameOnChip = (name: string): string => name.replace(/^\d\./, '');

/** The inputs of one chip that the sensor is wired to, by the chip's own names. */
export const wiredInputs = ({ wiring }: Hardware, position: number): string[] =>
  wiring.outputs.filter((name) => name === nameOnBoard(position, nameOnChip(name))).map(nameOnChip);

/** The board from a slave's place: its inputs have their plain names, and it does not drive the sensor or the carriage. */
export function hardwareSeenBy(hardware: Hardware, position: number): Hardware {
  const { wiring, chips = [] } = hardware;
  const connections = sensorRoles.flatMap((role) =>
    wiring[role] ? [[role, { ...wiring[role], pin: `0.${wiring[role].pin}` }] as const] : [],
  );
  const outputs = wiring.outputs.map((name) =>
    positionOfName(name) === position ? nameOnChip(name) : `${positionOfName(name)}.${nameOnChip(name)}`,
  );
  return {
    ...hardware,
    chips: [chips[position]],
    carriage: null,
    wiring: { ...wiring, ...Object.fromEntries(connections), outputs },
  };
}

/** Every input of every chip, by the board's names. */
export const inputsOnBoard = (chip: Chip, hardware: Hardware): string[] =>
  [0, ...slavePositions(hardware)].flatMap((position) =>
    chip.inputs.map((input) => nameOnBoard(position, input)),
  );

export function checkChips(chip: Chip, hardware: Hardware): void {
  const { chips } = hardware;
  if (!chips) return;
  if (!chip.cascade)
    throw new InputError(`the ${chip.name} has no device address, so its board cannot have a list of chips`);
  if (chips.length < 1 || chips.length > MAX_CHIPS)
    throw new InputError(`a board has 1 to ${MAX_CHIPS} chips, not ${chips.length}`);
  chips.forEach(({ trigger }, position) => {
    const input = `chip ${position}'s ${chip.cascade?.triggerPin}`;
    if (position === 0 && trigger !== undefined)
      throw new InputError(`${input} is the host's to drive, so the first of chips has no trigger`);
    if (position > 0 && trigger === undefined)
      throw new InputError(`chip ${position} needs a trigger: the timing pin of chip 0 that drives ${input}`);
    if (trigger !== undefined && !chip.timingPins.includes(trigger))
      throw unknownName('timing pin', trigger, chip.timingPins);
  });
}
