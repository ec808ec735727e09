import {
  type Board,
  boardOfSnapshot,
  type BoardOptions,
  checkListen,
  describeBoard,
  type Heard,
  type ListenOptions,
  Turns,
} from '@scantwin/board';
import { checkBoardFile } from '@scantwin/board-file';
import { imageChunks, type ImageSource, nameOf } from '@scantwin/images';
import { workspace } from '@scantwin/kernels';
import type { LinkFormat } from '@scantwin/link';
import * as actions from './codec/actions';
import { damaged } from './codec/blocks';
import { diagnosticFromWire } from './codec/diagnostics';
import { present } from './codec/present';
import { boardFileText } from './codec/setup';
import * as words from './codec/words';
import type * as Wire from './generated/messages';
import { Peer, resolveLinkAddress } from './peer';
import { isSerial, SerialStream } from './serial-stream';

export interface ConnectOptions {
  /** The front end's. */
  readonly address: string;
  /** For a host that cannot reach the link at the address that the front end publishes. */
  readonly linkAddress?: string;
  readonly token?: string;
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

async function* pieces(boardId: string, image: ImageSource): AsyncGenerator<Wire.LoadPageRequest> {
  yield { boardId, name: nameOf(image) };
  for await (const chunk of imageChunks(image)) yield { chunk };
}

async function* capture(
  link: Peer<'LinkService'>,
  boardId: string,
  lines: number,
  options: CaptureOptions,
): AsyncGenerator<CapturedBlock> {
  checkListen(lines, options);
  const space = workspace();
  let format: LinkFormat | undefined;
  let expected = 0;
  for await (const response of link.stream('Capture', { boardId, lines, ...options })) {
    const { block: wire, lostLines } = response;
    if (response.format) format = words.formatFromWire(response.format);
    if (wire && (options.pace ? wire.sequence < expected : wire.sequence !== expected))
      throw damaged(`block ${wire.sequence} came in the place of block ${expected}`);
    if (wire) expected = wire.sequence + 1;
    yield {
      block: wire ? words.fromWire(wire, present(format, "the link's format"), space) : undefined,
      diagnostics: response.diagnostics.map(diagnosticFromWire),
      lostLines,
      dueSeconds: wire?.dueSeconds ?? 0,
      isChecksumWrong: wire?.crc32 !== undefined && wire.crc32 !== words.checksumOf(wire.planes),
    };
  }
}

/** Opens a board on running services. */
export async function connectBoard(
  { address, linkAddress, token }: ConnectOptions,
  options: BoardOptions = {},
): Promise<RemoteBoard> {
  let info = describeBoard(options);
  const { chip, seed, ideal, preset } = info;
  const boardFile = options.board && boardFileText(checkBoardFile({ ...options.board, version: 1 }));
  const frontEnd = new Peer('FrontEndService', { name: 'analog-front-end', address, token });
  const opened = await frontEnd
    .call('OpenBoard', { chip, seed, ideal, preset, boardFile, idleSeconds: IDLE_SECONDS }, PROMPT_MS)
    .catch((error: unknown) => {
      frontEnd.close();
      throw error;
    });
  const { boardId } = opened;
  const link = new Peer('LinkService', {
    name: 'lvds-link',
    address: linkAddress ?? resolveLinkAddress(opened.linkAddress, address),
    token,
  });
  const turns = new Turns();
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
      turns.take(async () => {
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
      turns.take(async () =>
        present((await frontEnd.upload('LoadPage', pieces(boardId, image))).page, 'the page'),
      ),
    listen: (lines, captureOptions = {}) => turns.listen(() => capture(link, boardId, lines, captureOptions)),
    async close() {
      if (!turns.close()) return;
      clearInterval(keepAlive);
      serial.close();
      // A board that cannot be closed expires.
      await frontEnd.call('CloseBoard', { boardId }, PROMPT_MS).catch(() => undefined);
      frontEnd.close();
      link.close();
    },
  };
}
