import type { Board } from '@scantwin/board';
import { chipCount } from '@scantwin/chips';
import { type Diagnostic, RunError } from '@scantwin/diagnostics';
import { scanPage, type WindowOptions } from '@scantwin/driver';
import { type Fault, parseFaultText } from '@scantwin/faults';
import { armingAtPage, wrapBoard } from '@scantwin/host';
import { boardOptionsOf, type Choice, type Glass, type Scanner, toMm, type Window, windowOf } from './choice';
import { Frame } from './frame';

/** Where a scan's rows go. */
export interface RowSink {
  write(row: Uint8Array): void;
  /** Settles once it can take more. */
  drained(): Promise<void>;
}

export const faultsOf = (text: string): Fault[] =>
  text
    .split(';')
    .filter((part) => part.trim() !== '')
    .map(parseFaultText);

/**
 * A board that waits for a slow client, and on which a link that has gone silent ends the scan. The reference driver
 * would fill the rest of the page with zeros.
 */
const served = (board: Board, sink: RowSink): Board =>
  wrapBoard(board, {
    async *listen(lines, options) {
      const links = chipCount(board.info.hardware);
      let heardLines = 0;
      for await (const heard of board.listen(lines, options)) {
        heardLines += heard.block?.lines.length ?? 0;
        yield heard;
        await sink.drained();
      }
      if (heardLines >= lines * links) return;
      let liveLinks = 0;
      for await (const { block } of board.listen(1)) liveLinks += Number(block !== undefined);
      if (liveLinks < links)
        throw new RunError(`the link went silent: ${heardLines} of ${lines * links} lines came`);
    },
  });

/** What the driver is asked for, the picture that it gives, and what is left to do to that. */
interface Division {
  readonly request: WindowOptions;
  readonly shape: { readonly width: number; readonly height: number };
  readonly window: Window;
}

/** A carriage scans the area alone, at its resolution. Any other board scans the whole page at the sensor's. */
function division(choice: Choice, glass: Glass): Division {
  const window = windowOf(choice, glass);
  if (!glass.hasCarriage) return { request: {}, shape: glass, window };
  const { left, top, factor, width, height } = window;
  // The last pixel may reach past the page, and with it past the glass.
  const sizes = [Math.min(width * factor, glass.width - left), Math.min(height * factor, glass.height - top)];
  const [leftMm, topMm, widthMm, heightMm] = [left, top, ...sizes].map((pixels) => toMm(pixels, glass));
  return {
    request: { dpi: glass.dpi / factor, area: { leftMm, topMm, widthMm, heightMm } },
    shape: window,
    window: { left: 0, top: 0, factor: 1, width, height },
  };
}

/** Scans with the reference driver on a new board, and gives what it reported. */
export async function acquire(
  scanner: Scanner,
  choice: Choice,
  glass: Glass,
  sink: RowSink,
  signal: AbortSignal,
): Promise<readonly Diagnostic[]> {
  const faults = faultsOf(choice.faults);
  const board = scanner.openBoard(boardOptionsOf(scanner, choice));
  const { request, shape, window } = division(choice, glass);
  let frame: Frame | undefined;
  try {
    const { diagnostics } = await scanPage(
      served(armingAtPage(board, faults), sink),
      { image: scanner.image, bitsPerChannel: choice.depth, signal, ...request },
      {
        begin({ scan }) {
          if (scan.width !== shape.width || scan.height !== shape.height)
            throw new RunError('the image has changed its size since the scanner was opened');
          frame = new Frame(scan, window, choice.mode === 'Color' ? 3 : 1);
        },
        rawRow: () => undefined,
        scanRow(bytes) {
          const row = frame?.add(bytes);
          if (row) sink.write(row);
        },
      },
    );
    return diagnostics;
  } finally {
    await board.close();
  }
}
