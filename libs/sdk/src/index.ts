import { openLocalBoard } from '@scantwin/board';
import { chipNamed } from '@scantwin/chips';
import { InputError, unknownName } from '@scantwin/diagnostics';
import { Coverage, observed, Recorder } from '@scantwin/host';
import type { Board, ChipName, OpenOptions } from './board';
import type { ChipFields } from './generated/fields';
import { LibraryBoard } from './library-board';

export type { CarriageStatus } from '@scantwin/board';
export type { BoardDescription } from '@scantwin/chips';
export { type Diagnostic, type DiagnosticCode, InputError, RunError } from '@scantwin/diagnostics';
export type { MeasuredReport, Quality, ScanReport, ScanTiming } from '@scantwin/driver';
export type { Fault } from '@scantwin/faults';
export type { Move } from '@scantwin/sensor';
export { type CapturedFile, type CapturedLine, type CoverageReport, HostMistake } from '@scantwin/host';
export type { Board, BoardInput, ChipName, Image, OpenOptions, Scan } from './board';
export type * from './generated/fields';

const OPTIONS = Object.keys({
  chip: 0,
  seed: 0,
  ideal: 0,
  preset: 0,
  board: 0,
  strict: 0,
  failOn: 0,
  connect: 0,
  linkAddress: 0,
  token: 0,
} satisfies Record<keyof OpenOptions, 0>);

const SEVERITIES = ['error', 'warning'];

/** Tests often run without their types being checked, and a misspelt `strict` would let every mistake pass. */
function checkOptions(options: unknown): void {
  if (typeof options !== 'object' || options === null)
    throw new InputError("openBoard takes its options as an object, as in { chip: 'lm98640' }");
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw unknownName('option', unknown, OPTIONS);
  const { failOn = 'error' } = options as OpenOptions;
  if (!SEVERITIES.includes(failOn)) throw unknownName('severity for failOn', String(failOn), SEVERITIES);
}

async function descriptionOf(
  board: OpenOptions['board'],
): Promise<import('@scantwin/board-file').BoardFile | undefined> {
  if (board === undefined) return undefined;
  const { readBoardFile, checkBoardFile, BOARD_FILE_VERSION } = await import('@scantwin/board-file');
  return typeof board === 'string'
    ? readBoardFile(board)
    : checkBoardFile({ version: BOARD_FILE_VERSION, ...board });
}

/** Powers up a board, in this process or on running services. Close it when the test is done. */
export async function openBoard<Name extends ChipName = 'lm98722'>(
  options: OpenOptions<Name> = {},
): Promise<Board<ChipFields[Name]>> {
  checkOptions(options);
  const { connect, token, linkAddress, strict, failOn, chip, preset, seed, ideal } = options;
  const chosen = { chip, preset, seed, ideal, board: await descriptionOf(options.board) };
  const board =
    connect === undefined
      ? openLocalBoard(chosen)
      : await (
          await import('@scantwin/rpc')
        ).connectBoard(
          {
            address: connect,
            linkAddress,
            token: token ?? (await import('@scantwin/runtime')).tokenFrom(process.env),
          },
          chosen,
        );
  const [coverage, recorder] = [new Coverage(chipNamed(board.info.chip)), new Recorder(board.info)];
  const host = new LibraryBoard<ChipFields[Name]>(observed(board, coverage, recorder), { strict, failOn });
  return Object.assign(host, { coverage: () => coverage.report(), record: () => recorder.script });
}
