import { type BoardOptions, describeBoard } from '@scantwin/board';
import { BOARD_FILE_VERSION, boardFileSchema, checkBoardFile } from '@scantwin/board-file';
import { InputError } from '@scantwin/diagnostics';
import { parseFieldCodes } from '@scantwin/driver';

export type Value = number | string | boolean | null | readonly Value[];
export type Values = Readonly<Record<string, Value>>;

/** What differs from one scan of a sweep to the next. */
export interface RunSettings {
  readonly options: BoardOptions;
  readonly set: readonly string[];
}

const MAX_RUNS = 256;
/** A comma that is not inside a list in square brackets. */
const SEPARATOR = /,(?![^[]*\])/;

function valueOf(text: string): Value {
  if (Number.isFinite(Number(text))) return Number(text);
  if (text.startsWith('[') && text.endsWith(']'))
    return text
      .slice(1, -1)
      .split(',')
      .map((item) => valueOf(item.trim()));
  return ['true', 'false', 'null'].includes(text) ? (JSON.parse(text) as Value) : text;
}

/** Every combination of flags such as `clock.hz=10e6,20e6`. The last key changes fastest. */
export function combinationsOf(flags: readonly string[]): Values[] {
  let combinations: Values[] = [{}];
  for (const flag of flags) {
    const [, key, list = ''] = /^\s*([a-z]\w*(?:[.-]\w+)*)\s*=(.*)$/i.exec(flag) ?? [];
    const texts = list.split(SEPARATOR).map((text) => text.trim());
    if (texts.includes(''))
      throw new InputError(`--vary takes KEY=A,B,C, as in optics.illuminanceLux=1000,2000, not "${flag}"`);
    if (Object.hasOwn(combinations[0], key)) throw new InputError(`--vary names ${key} twice`);
    if (combinations.length * texts.length > MAX_RUNS)
      throw new InputError(`--vary asks for more than the limit of ${MAX_RUNS} runs`);
    combinations = combinations.flatMap((earlier) =>
      texts.map((text) => ({ ...earlier, [key]: valueOf(text) })),
    );
  }
  return combinations;
}

export const textOf = (value: Value): string => (typeof value === 'string' ? value : JSON.stringify(value));

export const labelOf = (values: Values): string =>
  Object.entries(values)
    .map(([key, value]) => `${key} = ${textOf(value)}`)
    .join(', ');

/** A copy of `tree` with `value` at the end of `path`. A sensor that was only named becomes one that extends it. */
function withValue(tree: unknown, [name, ...rest]: readonly string[], value: Value): unknown {
  const branches = (typeof tree === 'string' ? { extends: tree } : (tree ?? {})) as Record<string, unknown>;
  const branch = rest.length === 0 ? value : withValue(branches[name], rest, value);
  return Array.isArray(tree)
    ? Object.assign([...(tree as unknown[])], { [name]: branch })
    : { ...branches, [name]: branch };
}

/** One run's board and fields. It refuses what is wrong before anything is scanned. */
export function settingsOf(base: RunSettings, values: Values): RunSettings {
  let { options } = base;
  let board: unknown = options.board;
  const set = [...base.set];
  for (const [key, value] of Object.entries(values)) {
    if (key === 'chip' || key === 'preset') options = { ...options, [key]: textOf(value) };
    else if (key === 'seed') options = { ...options, seed: value as number };
    else if (key.includes('.') || Object.hasOwn(boardFileSchema.shape, key))
      board = withValue(board ?? { version: BOARD_FILE_VERSION }, key.split('.'), value);
    else set.push(`${key}=${textOf(value)}`);
  }
  if (board) options = { ...options, board: checkBoardFile(board, () => '--vary') };
  const { chip, preset } = describeBoard(options);
  parseFieldCodes(chip, set);
  return { options: { ...options, chip, preset }, set };
}
