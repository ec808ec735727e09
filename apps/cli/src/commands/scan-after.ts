import type { Board } from '@scantwin/board';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { ScanOptions, ScanReport } from '@scantwin/driver';
import type { Host } from '@scantwin/host';
import type { ImageSource } from '@scantwin/images';

export interface PageFlags {
  readonly page?: string;
  readonly out?: string;
}

/** How the user's own program ended, and what the board reported to it. */
export interface Ending {
  readonly status: number;
  readonly diagnostics: readonly Diagnostic[];
}

export interface ScannedEnding extends Ending {
  readonly scan?: { readonly report: ScanReport; readonly summary: readonly string[] };
}

export const pageOf = async ({ page }: PageFlags): Promise<ImageSource> =>
  page === undefined ? (await import('@scantwin/images')).testChart() : { path: page };

/**
 * Runs a program, and with `--out` scans the page with the chip as the program left it. The diagnostics are then those of
 * both. A page or a folder that cannot be used is refused before the program starts.
 */
export async function runAndScan(
  board: Board,
  flags: PageFlags,
  setUpBy: string,
  run: () => Promise<Ending>,
  { setUpMovesCarriage }: Pick<ScanOptions, 'setUpMovesCarriage'> = {},
): Promise<ScannedEnding> {
  if (flags.page !== undefined) await board.loadPage({ path: flags.page });
  if (flags.out === undefined) return run();

  const [{ scanToFolder }, { scanSummary }] = await Promise.all([
    import('@scantwin/driver'),
    import('./scan-outcome'),
  ]);
  let status = 0;
  let startedMs = 0;
  const setUp = async (host: Host): Promise<void> => {
    const ending = await run();
    host.note(ending.diagnostics);
    status = ending.status;
    startedMs = performance.now();
  };
  const report = await scanToFolder(
    board,
    { image: await pageOf(flags), setUp, setUpMovesCarriage },
    flags.out,
  );
  const seconds = (performance.now() - startedMs) / 1e3;
  const summary = scanSummary(report, {
    source: flags.page ?? 'the test chart',
    folder: flags.out,
    seconds,
    setUpBy,
  });
  return { status, diagnostics: report.diagnostics, scan: { report, summary } };
}
