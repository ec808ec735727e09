import type { BoardDescription } from '@scantwin/chips';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { readText } from '@scantwin/files';
import { LineCounter, parseDocument } from 'yaml';
import { explainIssues } from './explain';
import { BOARD_FILE_LIMITS, checkLimits } from './limits';
import { BOARD_FILE_VERSION, boardFileSchema } from './schema';

export interface BoardFile extends BoardDescription {
  readonly version: typeof BOARD_FILE_VERSION;
  readonly chip?: string;
  readonly preset?: string;
}

/** `place` says where in the user's file a path is. */
export function checkBoardFile(
  value: unknown,
  place: (path: PropertyKey[]) => string = () => 'the board',
): BoardFile {
  const result = boardFileSchema.safeParse(value);
  if (result.success) return result.data;
  const { version } = (value ?? {}) as { version?: unknown };
  if (version !== BOARD_FILE_VERSION) {
    const problem =
      typeof version === 'number' ? `is version ${version}, and this release reads` : 'needs the line';
    const hint = typeof version === 'string' ? ', with no quotes round the number' : '';
    throw new InputError(`${place([])} ${problem} "version: ${BOARD_FILE_VERSION}"${hint}`);
  }
  const { path, message } = explainIssues(boardFileSchema, result.error.issues);
  throw new InputError(`${place(path)}: ${message}`);
}

/** YAML, of which JSON is a part. */
export function parseBoardFile(text: string, name: string): BoardFile {
  checkLimits(text, name);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'silent' });
  const at = (offset: number | undefined): string =>
    offset === undefined ? name : `${name}, line ${lineCounter.linePos(offset).line}`;
  if (document.errors.length > 0)
    throw new InputError(`${at(document.errors[0].pos[0])}: ${document.errors[0].message}`);
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: BOARD_FILE_LIMITS.aliases });
  } catch (error) {
    if (/alias count/.test(messageOf(error)))
      throw new InputError(`${name} has aliases that expand past the limit of ${BOARD_FILE_LIMITS.aliases}`);
    throw new InputError(`${name}: ${messageOf(error)}`);
  }
  /** A key that is missing, or has no value, is placed by what holds it. */
  const offsetOf = (path: PropertyKey[]): number | undefined =>
    path.length > 0
      ? ((document.getIn(path, true) as { range?: number[] } | undefined)?.range?.[0] ??
        offsetOf(path.slice(0, -1)))
      : undefined;
  return checkBoardFile(value, (path) => at(offsetOf(path)));
}

export const readBoardFile = async (path: string): Promise<BoardFile> =>
  parseBoardFile(await readText(path, BOARD_FILE_LIMITS.bytes), path);
