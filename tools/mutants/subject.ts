import { type Board, type BoardOptions, openLocalBoard, Plan, type Setup } from '@scantwin/board';
import { type Chip, chipNamed, presetNamed } from '@scantwin/chips';
import type { Diagnostic } from '@scantwin/diagnostics';
import { prepareChain, scanPage, SerialFirmwarePort } from '@scantwin/driver';
import { Host, observed, wrapBoard } from '@scantwin/host';
import type { ImageSource } from '@scantwin/images';
import { periodPixels } from '@scantwin/timing';
import type { Mutation, Step } from './mutations';
import { pageImage, psnrDbOf, WIDTH } from './page';

export interface Scan {
  readonly psnrDb: number;
  /** Errors and warnings. */
  readonly diagnostics: readonly Diagnostic[];
}

async function linePixelsOf(options: BoardOptions): Promise<number> {
  const host = new Host(openLocalBoard(options));
  await presetNamed(host.chip, host.board.info.preset).bringUp(new SerialFirmwarePort(host));
  const [{ setup }] = await host.perform({ kind: 'inspect' });
  await host.close();
  return periodPixels(new Plan(setup as Setup).timing.sequence[0]);
}

/** The preset's board with a short sensor, and a lamp that is brighter by as much as the line is shorter. */
async function shortBoard(chip: string, preset: string): Promise<Board> {
  const full = openLocalBoard({ chip, preset });
  const { optics } = full.info.hardware;
  await full.close();
  const sensor = { activePixels: WIDTH };
  const ratio =
    (await linePixelsOf({ chip, preset })) / (await linePixelsOf({ chip, preset, board: { sensor } }));
  return openLocalBoard({
    chip,
    preset,
    board: { sensor, optics: { illuminanceLux: ratio * optics.illuminanceLux } },
  });
}

async function play(host: Host, steps: readonly Step[]): Promise<void> {
  for (const step of steps) {
    if (step.kind !== 'listen') await host.perform(step);
    else for await (const block of host.listen(step.lines)) void block;
  }
}

/** One preset's bring-up and calibration, recorded, and a board to replay them on. */
export class Subject {
  private constructor(
    readonly chip: Chip,
    readonly steps: readonly Step[],
    private readonly board: Board,
    private readonly image: ImageSource,
    /** The board before each step that follows a passing of time. A mutant starts from the last one before it. */
    private readonly snapshots: ReadonlyMap<number, string>,
  ) {}

  static async record(chip: string, preset: string): Promise<Subject> {
    const board = await shortBoard(chip, preset);
    const host = new Host(board);
    const powerUp = await host.save();
    const steps: Step[] = [];
    await prepareChain(
      observed(board, {
        performed: (action) => steps.push(action),
        listened: (lines) => steps.push({ kind: 'listen', lines }),
      }),
    );
    const snapshots = new Map([[0, powerUp]]);
    await host.restore(powerUp);
    for (const [index, step] of steps.entries()) {
      await play(host, [step]);
      if (step.kind === 'skip' || step.kind === 'listen') snapshots.set(index + 1, await host.save());
    }
    const image = await pageImage();
    const page = await board.loadPage(image);
    const withPage = wrapBoard(board, { loadPage: () => Promise.resolve(page) });
    return new Subject(chipNamed(chip), steps, withPage, image, snapshots);
  }

  /** Replays the steps, with a mutation if one is given, and scans the page with the chip as they leave it. */
  async scan(mutation?: Mutation): Promise<Scan> {
    const from = Math.max(...[...this.snapshots.keys()].filter((step) => step <= (mutation?.step ?? 0)));
    const steps = mutation ? this.steps.toSpliced(mutation.step, 1, ...mutation.replacement) : this.steps;
    const rows: Uint8Array[] = [];
    await this.board.perform([{ kind: 'restore', snapshot: this.snapshots.get(from) as string }]);
    const { diagnostics } = await scanPage(
      this.board,
      { image: this.image, setUp: (host) => play(host, steps.slice(from)) },
      { begin: () => undefined, rawRow: () => undefined, scanRow: (row) => rows.push(row.slice()) },
    );
    return {
      psnrDb: psnrDbOf(Buffer.concat(rows)),
      diagnostics: diagnostics.filter(({ severity }) => severity !== 'info'),
    };
  }

  close(): Promise<void> {
    return this.board.close();
  }
}
