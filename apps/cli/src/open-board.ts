import {
  type Board,
  type BoardOptions,
  describeBoard,
  openLocalBoard,
  type ThreadOptions,
} from '@scantwin/board';
import type { ConnectOptions } from '@scantwin/rpc';
import type { BoardFlags } from './options';

/** The board that the flags ask for. It fails here if there is no such board. */
export async function boardOptionsOf({
  chip,
  seed,
  ideal,
  preset,
  board: file,
}: BoardFlags): Promise<BoardOptions> {
  const board =
    file === undefined ? undefined : await (await import('@scantwin/board-file')).readBoardFile(file);
  const options = { chip, preset, seed, ideal, board };
  const info = describeBoard(options);
  return { ...options, chip: info.chip, preset: info.preset };
}

export const isRemote = ({ services, connect }: BoardFlags): boolean =>
  services === true || connect !== undefined;

export const threadsFor = ({ threads: count = 1 }: BoardFlags): ThreadOptions | undefined =>
  count > 1 ? { count, program: new URL('board-thread.js', import.meta.url) } : undefined;

/** Uses the services that `--connect` names, or else starts some and stops them after `work`. */
export async function usingServices<Result>(
  { connect, running }: BoardFlags,
  work: (services: ConnectOptions) => Promise<Result>,
): Promise<Result> {
  if (running) return work(running);
  (await import('@scantwin/rpc')).collectBlocksEagerly();
  const token = (await import('@scantwin/runtime')).tokenFrom(process.env);
  if (connect !== undefined)
    return work({ address: connect, linkAddress: process.env.SCANTWIN_LINK_ADDRESS || undefined, token });
  const { Stack } = await import('@scantwin/launcher');
  const stack = await Stack.start({
    env: {
      SCANTWIN_LOG_LEVEL: 'error',
      SCANTWIN_GRACE_SECONDS: '0',
      SCANTWIN_TLS_CERT_FILE: '',
      SCANTWIN_TLS_KEY_FILE: '',
    },
    onLog: console.error,
  });
  return work({ address: stack.frontEndAddress, token, tls: false }).finally(() => stack.stop());
}

/** Opens the board that the flags ask for, and closes it after `work`. */
export async function usingBoard<Result>(
  flags: BoardFlags,
  work: (board: Board) => Promise<Result>,
  given?: BoardOptions,
): Promise<Result> {
  const options = given ?? (await boardOptionsOf(flags));
  const use = (board: Board): Promise<Result> => work(board).finally(() => board.close());
  if (!isRemote(flags)) return use(openLocalBoard(options, { yields: true, threads: threadsFor(flags) }));
  return usingServices(flags, async (services) =>
    use(await (await import('@scantwin/rpc')).connectBoard(services, options)),
  );
}
