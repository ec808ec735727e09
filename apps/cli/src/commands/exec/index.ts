import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Board, BoardInfo, BoardOptions } from '@scantwin/board';
import { serveConnection } from '@scantwin/console';
import { InputError } from '@scantwin/diagnostics';
import { temporaryFolder } from '@scantwin/files';
import type { SetupFile } from '@scantwin/setup';
import type { TestFlags, VerdictFlags } from '../../options';
import { usingTestBoard } from '../../test-aids';
import { listen, printEnding, runProgram } from '../program';
import { type Ending, type PageFlags, pageOf, runAndScan } from '../scan-after';
import { setupOf } from '../scan-setup';
import { Devices } from './devices';
import { SharedBoard } from './shared-board';
import { compiledShim } from './shim';
import { writeSysfs } from './sysfs';
import { Wire } from './wire';

export interface ExecFlags extends TestFlags, PageFlags, VerdictFlags {
  readonly device: string;
  readonly before?: string;
  readonly wallClock?: boolean;
}

/** The board is the command's, so a C client that asks for another must not be given this one in silence. */
function checkSameBoard(asked: BoardOptions, info: BoardInfo): void {
  if (asked.board) throw new InputError('under exec the board file comes from --board');
  for (const name of ['chip', 'preset', 'seed', 'ideal'] as const) {
    const value = name === 'chip' ? asked.chip?.toLowerCase() : asked[name];
    if (value !== undefined && value !== false && value !== info[name])
      throw new InputError(
        `the program asks for ${name}=${value}, and the board of exec has ${name}=${info[name]}: give exec --${name}`,
      );
  }
}

async function runOnBoard(
  command: readonly string[],
  real: Board,
  flags: ExecFlags,
  before: SetupFile | undefined,
): Promise<Ending> {
  const shim = await compiledShim();
  const board = new SharedBoard(real);
  await before?.apply(board.host);
  const { path: folder, remove } = temporaryFolder(tmpdir());
  writeSysfs(folder, real.info.chip);
  const devices = new Devices(board, {
    folder,
    page: () => pageOf(flags),
    followsWallClock: flags.wallClock ?? false,
  });
  const wire = new Wire(folder, devices);
  await wire.start();

  // The C client finds the same board here.
  const consoleAddress = path.join(folder, 'console');
  let hadClient = false;
  const consoleServer = await listen(consoleAddress, (socket) => {
    hadClient = true;
    const openBoard = (asked: BoardOptions): Board => {
      checkSameBoard(asked, real.info);
      return devices.forClient();
    };
    serveConnection(socket, { openBoard }).catch(() => socket.destroy());
  });

  const status = await runProgram(command, {
    LD_PRELOAD: [shim, process.env.LD_PRELOAD].filter(Boolean).join(':'),
    SCANTWIN_EXEC_FOLDER: folder,
    SCANTWIN_SPIDEV: flags.device,
    SCANTWIN_CONSOLE_ADDRESS: consoleAddress,
  }).finally(async () => {
    consoleServer.close();
    await wire.stop();
    await devices.finish().finally(remove);
  });
  if (!devices.wereOpened && !hadClient)
    console.error(
      `scantwin: the program never opened ${flags.device}, so nothing was tested. Name its device with --device; a statically linked program cannot be reached.`,
    );
  return { status, diagnostics: board.log.list() };
}

export async function exec(command: readonly string[], flags: ExecFlags): Promise<void> {
  const before = await setupOf({ setup: flags.before });
  const setUpBy = [...(before ? [before.name] : []), path.basename(command[0])].join(' and ');
  const ending = await usingTestBoard(flags, (board) =>
    runAndScan(board, flags, setUpBy, () => runOnBoard(command, board, flags, before), {
      setUpMovesCarriage: before?.movesCarriage,
    }),
  );
  await printEnding(ending, flags);
}
