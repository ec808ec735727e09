import { mkdirSync, readFileSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { type Board, openLocalBoard, Plan, type Setup } from '@scantwin/board';
import { chipCount, chipNames } from '@scantwin/chips';
import { serveConnection } from '@scantwin/console';
import { type Diagnostic, DiagnosticLog, InputError } from '@scantwin/diagnostics';
import { fileError, temporaryFolder } from '@scantwin/files';
import { Host, observed, type Observer, wrapBoard } from '@scantwin/host';
import type { SetupFile } from '@scantwin/setup';
import { boardOptionsOf } from '../../open-board';
import type { TestFlags, VerdictFlags } from '../../options';
import { print } from '../../output';
import { usingTestBoard } from '../../test-aids';
import { listen, printEnding, runProgram } from '../program';
import { type Ending, type PageFlags, runAndScan } from '../scan-after';
import { setupOf } from '../scan-setup';
import { compileBench, type Simulator, simulatorFlags } from './build';

export interface SimFlags extends TestFlags, PageFlags, VerdictFlags {
  readonly simulator: Simulator;
  readonly top?: string;
  readonly before?: string;
  readonly buildDir?: string;
  readonly flags?: boolean;
}

const isSourceFile = (arg: string): boolean => /^[^-+].*\.s?v$/.test(arg);

/** The one chip whose module the files instantiate, if there is only one. */
function chipIn(files: readonly string[]): string | undefined {
  const code = files
    .map((file) => readFileSync(file, 'utf8').replace(/\/\/.*|\/\*[^]*?\*\//g, ''))
    .join('\n');
  const used = chipNames.filter((name) => new RegExp(`\\b${name}\\b\\s*(#|\\w+\\s*\\()`).test(code));
  return used.length === 1 ? used[0] : undefined;
}

function refuseSeveralChips({ info }: Board): void {
  const count = chipCount(info.hardware);
  if (count > 1)
    throw new InputError(
      `sim cannot use a board with ${count} chips on one sensor: a module has the pins of one chip, and a board of its own. ` +
        'Put one module for each chip in the bench, and use a board with one chip',
    );
}

function makeBuildFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError('build in', folder, error);
  }
}

/** A stopped chip is no mistake while a bench runs, so one that never sent a word is explained at the end. */
async function explainSilence(board: Board, hadLines: boolean): Promise<Diagnostic[]> {
  const [{ setup }] = await board.perform([{ kind: 'inspect' }]);
  const { decoder } = new Plan(setup as Setup);
  if (hadLines) return decoder.mutes();
  const reasons = decoder.halts().map(({ message }) => message);
  if (reasons.length > 0) console.error(`scantwin: the chip made no lines: ${reasons.join('; ')}.`);
  return [];
}

async function runBench(
  command: readonly string[],
  real: Board,
  flags: SimFlags,
  before: SetupFile | undefined,
): Promise<Ending> {
  // Each answer leaves megabytes of buffers outside V8's small heap. With no room for them, V8 does a full collection
  // for every second answer, which costs more than making the lines.
  setFlagsFromString('--heap-growing-percent=400');
  const log = new DiagnosticLog();
  const host = new Host(real);
  await before?.apply(host);
  log.add(...host.diagnostics);
  const seen = { chips: 0, lines: false, words: false };
  const observer: Observer = {
    performed(_, { diagnostics, lines = [] }) {
      log.add(...diagnostics);
      seen.lines ||= lines.length > 0;
      seen.words ||= lines.some(({ words }) => words.length > 0);
    },
    heard: (diagnostics) => log.add(...diagnostics),
  };
  /** The first module gets the command's board, and each further one a board of its own. */
  const openBoard = async (chip = real.info.chip): Promise<Board> => {
    if (seen.chips++ > 0) {
      const options = await boardOptionsOf(chip === real.info.chip ? flags : { chip, ideal: flags.ideal });
      return observed(
        openLocalBoard({ ...options, seed: (real.info.seed + seen.chips - 1) >>> 0 }),
        observer,
      );
    }
    if (chip !== real.info.chip)
      throw new InputError(
        `the bench has an ${chip}, and the board an ${real.info.chip}: give sim --chip ${chip}`,
      );
    return wrapBoard(observed(real, observer), { close: () => Promise.resolve() });
  };

  const folder = temporaryFolder(tmpdir());
  const address = path.join(folder.path, 'console');
  const server = await listen(
    address,
    (socket) =>
      void serveConnection(socket, { openBoard: ({ chip }) => openBoard(chip) }).catch(() =>
        socket.destroy(),
      ),
  );
  const env = { SCANTWIN_CONSOLE_ADDRESS: address, SCANTWIN_BOARD: '' };
  // With --json, standard output is the result's alone.
  const status = await runProgram(command, env, flags.json ? ['inherit', 2, 2] : 'inherit').finally(() => {
    server.close();
    folder.remove();
  });
  if (seen.chips === 0)
    console.error(`scantwin: the bench has none of ${chipNames.join(', ')}, so nothing was tested.`);
  else if (!seen.words && flags.out === undefined) log.add(...(await explainSilence(real, seen.lines)));
  // Verilator aborts on $fatal, and Icarus exits with 1.
  return { status: status === 0 ? 0 : 1, diagnostics: log.list() };
}

export async function sim(args: readonly string[], given: SimFlags): Promise<void> {
  const { simulator, top, buildDir } = given;
  if (given.flags) return print((await simulatorFlags(simulator)).join(' '));
  if (top === undefined) throw new InputError("sim needs --top, with the name of the bench's top module");
  if (args.length === 0) throw new InputError("sim needs the bench's files");
  const files = args.filter(isSourceFile);
  for (const file of [...files, ...(given.before === undefined ? [] : [given.before])])
    if (!statSync(file, { throwIfNoEntry: false })?.isFile())
      throw new InputError(`there is no file ${file}`);
  const flags = given.board === undefined ? { ...given, chip: given.chip ?? chipIn(files) } : given;
  const before = await setupOf({ setup: flags.before });
  const isPlusArg = (arg: string): boolean => /^\+(?!(define|incdir|libext)\+)/.test(arg);

  const scratch = temporaryFolder(tmpdir());
  try {
    const ending = await usingTestBoard(flags, async (board) => {
      refuseSeveralChips(board);
      if (buildDir !== undefined) makeBuildFolder(buildDir);
      const bench = { simulator, top, args: args.filter((arg) => !isPlusArg(arg)) };
      const command = [...(await compileBench(bench, buildDir ?? scratch.path)), ...args.filter(isPlusArg)];
      return runAndScan(board, flags, top, () => runBench(command, board, flags, before), {
        setUpMovesCarriage: before?.movesCarriage,
      });
    });
    await printEnding(ending, flags);
  } finally {
    scratch.remove();
  }
}
