import { isDeepStrictEqual } from 'node:util';
import { type BoardOptions, openLocalBoard } from '@scantwin/board';
import { type Chip, chipNamed } from '@scantwin/chips';
import { Host } from '@scantwin/host';
import { encodeFrame, type PlacedField, RegisterFile } from '@scantwin/registers';
import { pinEdges } from '@scantwin/timing';
import { inspect, range } from './observe';

/** A situation in which some fields ought to matter. Each trial gets a fresh board. */
export interface FieldSetup<Values> {
  readonly name: string;
  /** The fields to try here. Without it, all that have shown no effect so far. */
  readonly suits?: RegExp;
  readonly board?: BoardOptions;
  /** What the host does before it changes the field. */
  prepare(host: Host<Values>): Promise<void>;
  /** What it does afterwards, such as starting the chip. */
  start?(host: Host<Values>): Promise<void>;
  /** How many lines are then captured: 4, unless this says otherwise. */
  readonly lines?: number;
}

interface Observation {
  /** What can be seen on the chip's pins. Diagnostics are no part of it. */
  readonly outside: unknown;
  readonly registers: Uint8Array;
}

/** Other defined codes: every choice, or for a number a small step, a large one and both ends. */
function otherCodes({ choices, width, topCode = 2 ** width - 1 }: PlacedField, code: number): number[] {
  const codes = choices
    ? range(choices.length).filter((index) => typeof choices[index] !== 'symbol')
    : [code + 1, (code + 2 ** (width - 1)) % 2 ** width, 0, topCode];
  return [...new Set(codes)].filter((other) => other !== code && other <= topCode);
}

/** The answer to the shortest possible read of another address, on whichever page is selected. */
async function serialAnswer<Values>(host: Host<Values>, field: PlacedField): Promise<string> {
  const isOwn = (address: number): boolean =>
    field.slices.some((slice) => (slice.address & 0xff) === address);
  const address = range(2 ** host.chip.serial.addressBits - 1, 1).find((other) => !isOwn(other)) ?? 0;
  const bits = encodeFrame(host.chip.serial, { read: true, device: 0, address, data: 0 });
  // The first answer may echo the field itself, which proves nothing.
  const [, second] = await host.perform({ kind: 'frame', bits }, { kind: 'frame', bits });
  return second.frames[0].sdo;
}

async function pinsAndClocks<Values>(host: Host<Values>): Promise<unknown> {
  const plan = await inspect(host);
  if (plan.decoder.halts().length > 0) return plan.decoder.restingPins();
  const { sequence, pixelClockHz, spread } = plan.timing;
  const link = plan.decoder.link();
  return {
    clocks: [pixelClockHz, spread, link.spread, link.clockDelaySeconds, link.latencyWords],
    edges: sequence.map((line) =>
      Object.values(line.pins).map((pin) =>
        // A pattern repeats, so its first few pixels tell all.
        pinEdges(line, pin, 0, 'points' in pin.readout ? line.intervalPixels + 3 : undefined),
      ),
    ),
  };
}

/** Runs a set-up with the field written: with the code that `choose` gives for the one that it holds. */
async function trial<Values>(
  chip: Chip,
  setup: FieldSetup<Values>,
  field: PlacedField,
  choose: (held: number) => number,
): Promise<Observation> {
  const host = new Host<Values>(openLocalBoard({ ...setup.board, chip: chip.name }));
  try {
    await setup.prepare(host);
    await host.write(field.name, choose(await host.read(field.name)));
    const answer = await serialAnswer(host, field);
    await setup.start?.(host);
    const lines = await host.capture(setup.lines ?? 4);
    const status: number[] = [];
    for (const { name, access } of chip.table.fields)
      if (access === 'read-only') status.push(await host.read(name));
    return {
      outside: { answer, lines, status, pins: await pinsAndClocks(host) },
      registers: (await inspect(host)).setup.registers,
    };
  } finally {
    await host.close();
  }
}

function differ(chip: Chip, field: PlacedField, a: Observation, b: Observation): boolean {
  const others = ({ registers }: Observation): Uint8Array => {
    const file = new RegisterFile(chip.table, registers.slice());
    file.setCode(field.name, 0);
    return file.bytes;
  };
  return !isDeepStrictEqual(a.outside, b.outside) || !isDeepStrictEqual(others(a), others(b));
}

/**
 * The writable fields, in the table's order, whose change has no effect in any of the set-ups. An effect is a
 * difference in the captured lanes or codes, another field, a serial answer, a timing pin or the link's clock.
 */
export async function inertFields<Values>(
  chipName: string,
  setups: readonly FieldSetup<Values>[],
): Promise<string[]> {
  const chip = chipNamed(chipName);
  const inert = new Set(chip.table.fields.filter(({ access }) => access !== 'read-only'));
  for (const setup of setups) {
    // The control run writes the register back unchanged, so the fields of one register can share it.
    const controls = new Map<number, Observation>();
    for (const field of [...inert].filter(({ name }) => setup.suits?.test(name) ?? true)) {
      const { address } = field.slices[0];
      const control = controls.get(address) ?? (await trial(chip, setup, field, (held) => held));
      if (
        controls.size === 0 &&
        differ(chip, field, control, await trial(chip, setup, field, (held) => held))
      )
        throw new Error(
          `set-up "${setup.name}" does not repeat, so every field would seem to have an effect`,
        );
      controls.set(address, control);

      let untried: number[] | undefined;
      const next = (held: number): number => (untried ??= otherCodes(field, held)).shift() ?? held;
      do {
        if (differ(chip, field, control, await trial(chip, setup, field, next))) inert.delete(field);
      } while (inert.has(field) && untried?.length);
    }
  }
  return [...inert].map(({ name }) => name);
}

/** The fields that the chip's table admits to having no effect. */
export const unmodelledFields = (chipName: string): string[] =>
  chipNamed(chipName).table.fields.flatMap(({ name, unmodelled }) => (unmodelled ? [name] : []));
