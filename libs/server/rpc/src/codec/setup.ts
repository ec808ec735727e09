import type { Input, Setup } from '@scantwin/board';
import { BOARD_FILE_VERSION, parseBoardFile, wholeBoardFile } from '@scantwin/board-file';
import { type BoardDescription, chipNamed, type Hardware, resolveHardware } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { checkFault, type Fault } from '@scantwin/faults';
import type { Level } from '@scantwin/timing';
import type * as Wire from '../generated/messages';
import { firstBoardFileText } from './first-board-file';
import { mapValues } from './map-values';
import { present } from './present';

const LEVELS = { LEVEL_LOW: 0, LEVEL_HIGH: 1, LEVEL_FLOATING: 'z' } as const;

export const levelToWire = (level: Level): Wire.Level =>
  level === 'z' ? 'LEVEL_FLOATING' : level ? 'LEVEL_HIGH' : 'LEVEL_LOW';

export const levelFromWire = (level: Wire.Level__Output): Level =>
  present(LEVELS[level as keyof typeof LEVELS], "a pin's level");

export const boardFileText = (description: BoardDescription): string =>
  JSON.stringify({ ...description, version: BOARD_FILE_VERSION });

const MAX_REMEMBERED = 64;
/** A loop sends the same board with every line. */
const parsed = new Map<string, Hardware>();

function hardwareOf(chip: string, text: string): Hardware {
  let hardware = parsed.get(chip + text);
  if (!hardware) {
    if (parsed.size >= MAX_REMEMBERED) parsed.clear();
    parsed.set(
      chip + text,
      (hardware = resolveHardware(chipNamed(chip), parseBoardFile(text, 'the board file'))),
    );
  }
  return hardware;
}

export const faultToWire = ({ kind, ...settings }: Fault): Wire.Fault => ({
  kind,
  settings: Object.fromEntries(
    Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  ),
});

export const faultFromWire = (wire: Wire.Fault__Output | null): Fault =>
  checkFault({ ...wire?.settings, kind: present(wire, 'the fault').kind });

export function toWire({ chip, registers, conditions, faults, position }: Setup): Wire.Setup {
  const { hardware, isTriggered, isSettling, pins, ...rest } = conditions;
  return {
    ...rest,
    chip,
    registers,
    position,
    boardFile: JSON.stringify(wholeBoardFile(hardware)),
    faults: faults.map(({ fault, from, serial }) => ({ fault: faultToWire(fault), fromLine: from, serial })),
    triggered: isTriggered,
    settling: isSettling,
    pins: mapValues(pins, levelToWire),
  };
}

/** For a host, which may be of an earlier release than the services. */
export function toHostWire(setup: Setup): Wire.Setup {
  const wire = toWire(setup);
  return {
    ...wire,
    boardFile: firstBoardFileText(setup.conditions.hardware),
    wholeBoardFile: wire.boardFile,
  };
}

export function fromWire(wire: Wire.Setup__Output | null): Setup {
  const { boardFile, wholeBoardFile: whole, ...others } = present(wire, 'the setup');
  const { chip, registers, triggered, settling, pins, faults, position, ...rest } = others;
  return {
    chip,
    registers: new Uint8Array(registers),
    ...(position !== undefined && { position }),
    faults: faults.map(({ fault, fromLine, serial }) => ({
      fault: faultFromWire(fault),
      from: fromLine,
      serial,
    })),
    conditions: {
      ...rest,
      hardware: hardwareOf(chip, whole || boardFile),
      isTriggered: triggered,
      isSettling: settling,
      pins: mapValues(pins, levelFromWire),
    },
  };
}

export function inputToWire(input: Input): Wire.Input {
  return input.kind === 'page'
    ? { page: { id: input.pageId, repeat: input.repeat } }
    : { [input.kind]: input };
}

export function inputFromWire(wire: Wire.Input__Output | null | undefined): Input {
  const { white, dark, page, levels, ramp, sine } = present(wire, 'the input');
  if (white || dark) return { kind: white ? 'white' : 'dark' };
  if (page) return { kind: 'page', pageId: page.id, repeat: page.repeat };
  if (levels) return { kind: 'levels', ...levels };
  if (ramp) return { kind: 'ramp', ...ramp };
  if (sine) return { kind: 'sine', ...sine };
  throw new InputError('the input has no kind');
}
