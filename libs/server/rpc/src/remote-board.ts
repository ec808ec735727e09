import {
  type Board,
  boardOfSnapshot,
  type BoardOptions,
  checkListen,
  describeBoard,
  type Heard,
  LIMITS,
  type ListenOptions,
  Turns,
} from '@scantwin/board';
import { checkBoardFile } from '@scantwin/board-file';
import { chipCount } from '@scantwin/chips';
import { imageChunks, type ImageSource, nameOf } from '@scantwin/images';
import { workspace } from '@scantwin/kernels';
import type { LinkFormat } from '@scantwin/link';
import { stallMsFrom, type TlsTrust, Watchdog } from '@scantwin/runtime';
import * as actions from './codec/actions';
import { damaged } from './codec/damaged';
import { diagnosticFromWire } from './codec/diagnostics';
import { present } from './codec/present';
import { boardFileText } from './codec/setup';
import * as words from './codec/words';
import type * as Wire from './generated/messages';
import { checkAddress, Peer, resolveLinkAddress } from './peer';
import { ringFolderFrom } from './ring/folder';
import { RingReader } from './ring/reader';
import { isSerial, SerialStream } from './serial-stream';
import { stackStatus, workProbe } from './status';

export interface ConnectOptions {
  /** The front end's. */
  readonly address: string;
  /** For a host that cannot reach the link at the address that the front end publishes. */
  readonly linkAddress?: string;
  readonly token?: string;
  /** In place of the `SCANTWIN_TLS_` variables. False for no TLS. */
  readonly tls?: TlsTrust | false;
  /** In place of `SCANTWIN_STALL_SECONDS`. */
  readonly stallMs?: number;
  /** In place of `SCANTWIN_RING_DIR`. False to have all samples sent over gRPC. */
  readonly ringFolder?: string | false;
  /** Fails the call that is under way, and all later ones. The board must still be closed. */
  readonly signal?: AbortSignal;
}

export interface CaptureOptions extends ListenOptions {
  /** Have the link send on the wall clock. Lines that do not fit in its FIFO are lost. */
  readonly pace?: { readonly samplesPerSecond: number; readonly fifoLines?: number };
  readonly checksums?: boolean;
}

export interface CapturedBlock extends Heard {
  readonly lostLines: number;
  /** When a chip would have sent the block's last word, in seconds since 1970. 0 unless paced. */
  readonly dueSeconds: number;
  readonly isChecksumWrong: boolean;
}

export interface RemoteBoard extends Board {
  readonly id: string;
  listen(lines: number, options?: CaptureOptions): AsyncIterable<CapturedBlock>;
}

/** A host that dies frees its board within this time. One that lives keeps it alive. */
const IDLE_SECONDS = 60;
const PROMPT_MS = 10_000;
/** A host that has given up does not wait long for its board to close. */
const HURRIED_MS = 1000;

async function* pieces(boardId: string, image: ImageSource): AsyncGenerator<Wire.LoadPageRequest> {
  yield { boardId, name: nameOf(image) };
  for await (const chunk of imageChunks(image)) yield { chunk };
}

async function* capture(
  link: Peer<'LinkService'>,
  ringFolder: string | false,
  { boardId, chips }: { boardId: string; chips: number },
  lines: number,
  options: CaptureOptions,
): AsyncGenerator<CapturedBlock> {
  checkListen(lines, options);
  const space = workspace();
  const ring = new RingReader(ringFolder);
  let format: LinkFormat | undefined;
  let expected = 0;
  // With a ring, messages cost more than their bytes do, so the largest blocks are the cheapest. Several links take
  // turns by the block, and must keep the turns that they have in one process.
  const wantsLargest = ring.name !== '' && !options.pace && chips === 1;
  const blockSamples = options.blockSamples ?? (wantsLargest ? LIMITS.blockSamples : undefined);
  const request = { boardId, lines, ...options, blockSamples, ring: ring.name };
  try {
    for await (const response of link.stream('Capture', request)) {
      ring.take(response.ring);
      const wire = response.block && words.outOfRing(response.block, ring);
      if (response.format) format = words.formatFromWire(response.format);
      if (wire && (options.pace ? wire.sequence < expected : wire.sequence !== expected))
        throw damaged(`block ${wire.sequence} came in the place of block ${expected}`);
      if (wire) expected = wire.sequence + 1;
      yield {
        block: wire ? words.fromWire(wire, present(format, "the link's format"), space) : undefined,
        diagnostics: response.diagnostics.map(diagnosticFromWire),
        lostLines: response.lostLines,
        dueSeconds: wire?.dueSeconds ?? 0,
        isChecksumWrong: wire?.crc32 !== undefined && wire.crc32 !== words.checksumOf(wire.planes),
      };
    }
  } finally {
    ring.close();
  }
}

/** Opens a board on running services. */
export async function connectBoard(
  services: ConnectOptions,
  options: BoardOptions = {},
): Promise<RemoteBoard> {
  const { address, linkAddress, token, tls, signal, stallMs = stallMsFrom(process.env) } = services;
  const { ringFolder = ringFolderFrom(process.env) } = services;
  signal?.throwIfAborted();
  // Before the board is opened, which nobody could then close.
  if (linkAddress !== undefined) checkAddress('lvds-link', linkAddress);
  let info = describeBoard(options);
  const { chip, seed, ideal, preset } = info;
  const boardFile = options.board && boardFileText(checkBoardFile({ ...options.board, version: 1 }));
  const frontEnd = new Peer('FrontEndService', { name: 'analog-front-end', address, token, tls, stallMs });
  const peers: Pick<Peer<'LinkService'>, 'abort' | 'close'>[] = [frontEnd];
  const abort = (): void => peers.forEach((peer) => peer.abort(signal?.reason));
  signal?.addEventListener('abort', abort);
  const disconnect = (): void => {
    signal?.removeEventListener('abort', abort);
    for (const peer of peers) peer.close();
  };
  const opened = await frontEnd
    .call('OpenBoard', { chip, seed, ideal, preset, boardFile, idleSeconds: IDLE_SECONDS }, PROMPT_MS)
    .catch((error: unknown) => {
      disconnect();
      throw error;
    });
  const { boardId } = opened;
  const link = new Peer('LinkService', {
    name: 'lvds-link',
    address: linkAddress ?? resolveLinkAddress(opened.linkAddress, address),
    token,
    tls,
    stallMs,
  });
  peers.push(link);
  const turns = new Turns();
  const watchdog = new Watchdog({
    stallMs,
    isWorking: workProbe(() => stackStatus(address, services)),
    onStall() {
      for (const peer of [frontEnd, link]) peer.abort(peer.unavailable(`no progress for ${stallMs / 1e3} s`));
    },
  });
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> =>
    turns.take(() => {
      signal?.throwIfAborted();
      return watchdog.during(work());
    });
  const serial = new SerialStream(frontEnd);
  // If this fails, so will the host's next call, with the reason.
  const keepAlive = setInterval(
    () => void frontEnd.call('Perform', { boardId }, PROMPT_MS).catch(() => undefined),
    (1e3 * opened.idleSeconds) / 3,
  ).unref();

  return {
    id: boardId,
    get info() {
      return info;
    },
    perform: (list) =>
      inTurn(async () => {
        const request = { boardId, actions: list.map(actions.toWire) };
        const { outcomes } = await (list.every(isSerial)
          ? serial.ask(request)
          : frontEnd.call('Perform', request));
        const decoded = outcomes.map(actions.outcomeFromWire);
        const restored = list.findLast((action) => action.kind === 'restore');
        if (restored) info = await boardOfSnapshot(restored.snapshot);
        return decoded;
      }),
    loadPage: (image) =>
      inTurn(async () =>
        present(
          (await frontEnd.upload('LoadPage', watchdog.sending(pieces(boardId, image)))).page,
          'the page',
        ),
      ),
    listen: (lines, captureOptions = {}) =>
      turns.listen(() => {
        signal?.throwIfAborted();
        const board = { boardId, chips: chipCount(info.hardware) };
        const blocks = capture(link, ringFolder, board, lines, captureOptions);
        // At a slow pace, the services are idle for minutes between two blocks.
        return captureOptions.pace ? blocks : watchdog.receiving(blocks);
      }),
    async close() {
      if (!turns.close()) return;
      clearInterval(keepAlive);
      watchdog.stop();
      serial.close();
      // A board that cannot be closed expires.
      await frontEnd
        .call('CloseBoard', { boardId }, signal?.aborted ? HURRIED_MS : PROMPT_MS)
        .catch(() => undefined);
      disconnect();
    },
  };
}
