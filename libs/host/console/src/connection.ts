import type { Duplex } from 'node:stream';
import type { Board, BoardOptions } from '@scantwin/board';
import { InputError, messageOf, unknownName } from '@scantwin/diagnostics';
import { replyTo } from './binary';
import { ClientWatch } from './client-watch';
import { wordsOf } from './grammar';
import { parseWhole } from './numbers';
import { type Answer, ConsoleSession, SCRIPT_LIMITS } from './session';

export interface ConnectionOptions {
  /** `signal` aborts when the client has gone, and should stop what the board is doing. */
  openBoard(options: BoardOptions, signal: AbortSignal): Board | Promise<Board>;
  /** Set if the first line must be `token` and the token. */
  readonly isToken?: (given: string) => boolean;
  /** Set if the socket has a timeout. A client that is idle for so long is told so, and dropped. */
  readonly idleMs?: number;
}

const MAX_LENGTH_BEFORE_TOKEN = 1024;

/** A socket's lines. It ends at one that is over the limit, which it gives cut short. */
async function* socketLines(socket: Duplex, maxLength: () => number): AsyncGenerator<string> {
  let unfinished = '';
  for await (const chunk of socket
    .setEncoding('utf8')
    .iterator({ destroyOnReturn: false }) as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() as string;
    yield* lines;
    if (unfinished.length > maxLength()) break;
  }
  if (unfinished !== '') yield unfinished;
}

function boardOptionsOf(words: readonly string[]): BoardOptions {
  const given = Object.fromEntries(words.map((word) => word.split('=', 2) as [string, string | undefined]));
  const known = ['chip', 'seed', 'preset', 'ideal', 'board'];
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownName('setting of open', unknown, known);
  return {
    chip: given.chip,
    preset: given.preset,
    seed: given.seed === undefined ? undefined : parseWhole(given.seed, 'the seed'),
    ideal: 'ideal' in given && given.ideal !== 'false',
  };
}

const drained = (socket: Duplex): Promise<void> =>
  new Promise((resolve) => {
    const finish = (): void => {
      socket.off('drain', finish).off('close', finish);
      resolve();
    };
    socket.on('drain', finish).on('close', finish);
  });

/** The console on one socket: a line in, a line of JSON out. Its board opens with the first command, and closes with it. */
export async function serveConnection(socket: Duplex, options: ConnectionOptions): Promise<void> {
  const { isToken } = options;
  const client = new ClientWatch(socket, options.idleMs);
  let session: ConsoleSession | undefined;
  let isAllowed = isToken === undefined;
  let lineNumber = 0;
  const done: Answer = { ok: true, diagnostics: [] };
  const failure = (error: unknown): Answer => ({
    ok: false,
    error: `line ${lineNumber}: ${messageOf(error)}`,
    diagnostics: [],
  });
  const open = async (boardOptions: BoardOptions): Promise<ConsoleSession> => {
    const board = await options.openBoard(boardOptions, client.signal);
    await session?.context.host.close();
    session = new ConsoleSession(board);
    return session;
  };

  async function answer(line: string, scanFolder?: string): Promise<Answer | undefined> {
    if (/^\s*token\s/.test(line)) isAllowed = isToken?.(line.trim().slice('token'.length).trim()) ?? true;
    if (!isAllowed)
      throw new InputError('this console needs its token: the first line must be "token TOKEN"');
    if (/^\s*token\s/.test(line)) return done;
    if (!/^\s*open\b/.test(line)) {
      const current = session ?? (await open({}));
      current.context.scanFolder = scanFolder;
      return current.execute(line, lineNumber);
    }
    const words = wordsOf(line).slice(1);
    const text = words.find((word) => word.startsWith('board='))?.slice('board='.length);
    const board =
      text === undefined
        ? undefined
        : (await import('@scantwin/board-file')).parseBoardFile(
            Buffer.from(text, 'base64').toString(),
            'the board file',
          );
    return open({ ...boardOptionsOf(words), board }).then(() => done);
  }

  try {
    for await (const line of socketLines(socket, () =>
      isAllowed ? SCRIPT_LIMITS.lineLength : MAX_LENGTH_BEFORE_TOKEN,
    )) {
      // Lines that were read ahead are not run for a client that has gone.
      if (socket.destroyed) break;
      // A web page can make a browser send a request here, with commands in its body.
      if (++lineNumber === 1 && / HTTP\/\d/.test(line)) break;
      for await (const part of replyTo(line, (...given) =>
        client.whileBusy(answer(...given)).catch(failure),
      )) {
        if (socket.destroyed) break;
        if (!socket.write(part) && !socket.destroyed) await drained(socket);
      }
      if (!isAllowed) break;
    }
  } finally {
    socket.end(() => socket.destroy());
    await session?.context.host.close();
  }
}
