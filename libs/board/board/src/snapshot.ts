import { createHash } from 'node:crypto';
import { checkBoardFile, explainIssues, wholeBoardFile } from '@scantwin/board-file';
import { checkHostTiming, chipCount, chipNamed } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { checkFault } from '@scantwin/faults';
import type { RegisterTable } from '@scantwin/registers';
import { z } from 'zod';
import { checkAction, type Input, LIMITS } from './actions';
import { type BoardInfo, describeBoard } from './info';
import { motionSchema } from './motion-schema';
import { checkTrack } from './motion-state';
import { checkCharge, unknownSensor } from './sensor-state';
import { slaveInfo } from './several/slave-info';
import { type BoardState, INTERRUPTION_CAUSES, powerUpState } from './state';

const FORMAT = 'scantwin-snapshot';
const VERSION = 1;

const count = z.number().int().min(0);
const numbers = z.record(z.string(), z.number());

/** Thirty thousand years: far past any run, and far short of where arithmetic on it overflows. */
const time = z.number().min(0).max(1e12);
/** Near 2^53, adding a line no longer moves the count, and a capture would never end. */
const line = count.max(2 ** 50);
const volts = z.number().min(-1e6).max(1e6);

/** A loop's state is its own business, but for the parts that it takes to be there. */
const loopsSchema = z.looseObject({
  run: z
    .looseObject({
      linesRun: count,
      channels: z.record(
        z.string(),
        z.looseObject({
          black: z.array(z.looseObject({})),
          white: z
            .looseObject({
              phase: z.looseObject({ name: z.enum(['reset', 'range', 'fine', 'voted', 'search']) }),
            })
            .optional(),
        }),
      ),
      bimodal: z.record(z.string(), z.looseObject({ sumLsb: z.number(), lines: count })),
    })
    .optional(),
});

const exposureSchema = z.array(
  z.object({
    fromSeconds: z.number(),
    seconds: z.number(),
    view: z.union([
      z.object({ kind: z.literal('white') }),
      z.object({ kind: z.literal('dark') }),
      z.object({ kind: z.literal('page'), pageId: z.string(), repeat: z.boolean().optional() }),
    ]),
    pageLine: z.number(),
    lamps: z.tuple([z.number(), z.number(), z.number()]),
  }),
);

const sensorSchema = z.object({
  charge: z
    .object({ atSeconds: time, gathering: exposureSchema, emptied: z.array(exposureSchema) })
    .optional(),
  lineSeconds: time,
  irregular: z.object({ line, seconds: time }).optional(),
  steadyFromLine: count,
});

const chipSchema = z.object({
  /** By address, so that the order of a chip's table is free to change. */
  registers: z.record(z.string(), count.max(255)),
  /** What the chip's loops count in, by name. */
  counters: z.record(z.string(), count.max(255)),
  written: z.array(z.string()),
  state: z.object({
    latched: numbers,
    port: z.looseObject({ staged: count.max(255).nullable(), stagedByRead: z.boolean() }),
    frames: count,
    pins: z.record(z.string(), z.literal([0, 1, 'z'])),
    clockHz: z.literal(0).or(z.number().min(1).max(LIMITS.clockHz)),
    hostLinePixels: count,
    hostTiming: numbers,
    isTriggered: z.boolean(),
    input: z.looseObject({ kind: z.string() }),
    seconds: time,
    nextLineSeconds: time,
    settledSeconds: time,
    cursor: z.object({ line, scanLine: line, scanPixel: count, pageLine: line }),
    sensor: sensorSchema.optional(),
    motion: motionSchema.optional(),
    analog: z.record(z.string(), z.looseObject({ restVolts: volts, meanVolts: volts })),
    loops: loopsSchema,
    calibration: z
      .object({
        wasStarted: z.boolean(),
        interruption: z
          .object({ cause: z.enum(INTERRUPTION_CAUSES), linesRun: count, movesGain: z.boolean() })
          .optional(),
      })
      // A snapshot that does not say gets the benefit of the doubt.
      .default({ wasStarted: true }),
    signal: z
      .object({
        marks: z.record(
          z.string(),
          z.object({
            lsbPerVolt: z.number(),
            blackLsb: z.number(),
            pageFromLine: z.number().optional(),
            isSettling: z.boolean().optional(),
          }),
        ),
        page: z.object({ pixels: count, saturated: count, under: count, over: count }).optional(),
        loopFromLine: line.optional(),
        startUpFromLine: line.optional(),
        corruptedBy: z.enum(['upset', 'light']).optional(),
      })
      .default({ marks: {} }),
    faults: z.array(
      z.object({
        fault: z.looseObject({ kind: z.string() }),
        from: count,
        serial: count,
        hasFired: z.boolean(),
      }),
    ),
    faultsArmed: count,
    selected: count.or(z.literal('all')).optional(),
    missesPulse: z.boolean().optional(),
  }),
});

const contentsSchema = z.object({
  chip: z.string(),
  seed: z.number(),
  ideal: z.boolean(),
  preset: z.string(),
  board: z.unknown(),
  ...chipSchema.shape,
  slaves: z.array(chipSchema).optional(),
});

const counterNames = (table: RegisterTable): readonly string[] => table.internals.counters ?? [];

const digest = (contents: unknown): string =>
  createHash('sha256').update(JSON.stringify(contents)).digest('hex');

function encodeChip(table: RegisterTable, { registers, written, slaves, ...state }: BoardState): object {
  return {
    registers: Object.fromEntries(
      table.bytes.map(({ address, index }) => [table.label(address), registers[index]]),
    ),
    counters: Object.fromEntries(
      counterNames(table).map((name, index) => [name, registers[table.bytes.length + index]]),
    ),
    written: table.bytes.filter(({ index }) => written[index]).map(({ address }) => table.label(address)),
    state,
    slaves: slaves?.map((slave) => encodeChip(table, slave)),
  };
}

export function encodeSnapshot({ hardware, ...info }: BoardInfo, state: BoardState): string {
  const contents = {
    ...info,
    board: wholeBoardFile(hardware),
    ...encodeChip(chipNamed(info.chip).table, state),
  };
  return JSON.stringify({ format: FORMAT, version: VERSION, sha256: digest(contents), contents });
}

function contentsOf(text: string): z.output<typeof contentsSchema> {
  let parsed: { format?: unknown; version?: unknown; sha256?: unknown; contents?: unknown } | null;
  let sha256: string | undefined;
  try {
    parsed = JSON.parse(text) as typeof parsed;
    sha256 = digest(parsed?.contents ?? null);
  } catch {
    throw new InputError('this is not a snapshot, or it is cut short');
  }
  if (parsed?.format !== FORMAT) throw new InputError('this is not a snapshot');
  if (parsed.version !== VERSION)
    throw new InputError(
      `the snapshot is version ${JSON.stringify(parsed.version)}, and this release reads version ${VERSION}`,
    );
  if (parsed.sha256 !== sha256)
    throw new InputError('the snapshot is damaged, or has been edited: its checksum does not match');
  const result = contentsSchema.safeParse(parsed.contents);
  if (!result.success)
    throw new InputError(
      `the snapshot is damaged: ${explainIssues(contentsSchema, result.error.issues).message}`,
    );
  return result.data;
}

function decodeChip(
  info: BoardInfo,
  { registers, counters, written, state }: z.output<typeof chipSchema>,
): BoardState {
  const { table } = chipNamed(info.chip);
  const input = state.input as unknown as Input;
  checkAction({ kind: 'input', input });
  checkAction({ kind: 'line', pixels: state.hostLinePixels });
  for (const [name, value] of Object.entries(state.hostTiming)) checkHostTiming(name, value);
  if (state.sensor?.charge) checkCharge(state.sensor.charge);
  if (!state.motion !== !info.hardware.carriage)
    throw new InputError('the snapshot is damaged: its board and its state disagree about the carriage');
  if (state.motion) [state.motion.track, state.motion.driven].forEach(checkTrack);
  const labels = table.bytes.map(({ address }) => table.label(address));
  return {
    ...state,
    pins: { ...powerUpState(info).pins, ...state.pins },
    input,
    sensor: { ...unknownSensor, ...state.sensor },
    faults: state.faults.map((armed) => ({ ...armed, fault: checkFault(armed.fault) })),
    registers: Uint8Array.from([
      ...table.bytes.map(({ reset }, index) => registers[labels[index]] ?? reset),
      ...counterNames(table).map((name) => counters[name] ?? 0),
    ]),
    written: Uint8Array.from(labels, (label) => Number(written.includes(label))),
  };
}

export function decodeSnapshot(text: string): { info: BoardInfo; state: BoardState } {
  const contents = contentsOf(text);
  const {
    chip,
    seed,
    ideal,
    preset,
    board,
    slaves = [],
    state: { selected },
  } = contents;
  const info = describeBoard({ chip, seed, ideal, preset, board: checkBoardFile(board) });
  if (
    1 + slaves.length !== chipCount(info.hardware) ||
    (selected !== 'all' && (selected ?? 0) > slaves.length)
  )
    throw new InputError('the snapshot is damaged: its board and its state disagree about the chips');
  const state = decodeChip(info, contents);
  if (slaves.length === 0) return { info, state };
  return {
    info,
    state: { ...state, slaves: slaves.map((slave, index) => decodeChip(slaveInfo(info, index + 1), slave)) },
  };
}
