import { type Board, type BoardOptions, openLocalBoard, Plan, type Setup } from '@scantwin/board';
import { type Chip, chipCount, chipNamed, presetNamed } from '@scantwin/chips';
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
  const { hardware } = full.info;
  await full.close();
  // With fewer pixels, a chip's white loop would average only the dim end of the line.
  const sensor = { activePixels: WIDTH * chipCount(hardware) };
  const ratio =
    (await linePixelsOf({ chip, preset })) / (await linePixelsOf({ chip, preset, board: { sensor } }));
  return openLocalBoard({
    chip,
    preset,
    board: { sensor, optics: { illuminanceLux: ratio * hardware.optics.illuminanceLux } },
  });
}

async function play(host: Host, step: Step): Promise<void> {
  if (step.kind !== 'listen') await host.perform(step);
  else for await (const block of host.listen(step.lines)) void block;
}

const takesLines = ({ kind }: Step): boolean => kind === 'skip' || kind === 'listen';

/** A snapshot's contents, but for the count of frames, which only numbers the diagnostics. */
const stateOf = (snapshot: string): string =>
  JSON.stringify(JSON.parse(snapshot), (key, value: unknown) =>
    key === 'frames' || key === 'sha256' ? undefined : value,
  );

const mistakesOf = (diagnostics: readonly Diagnostic[]): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity !== 'info');

/** One preset's bring-up and calibration, recorded, and a board to replay them on. */
export class Subject {
  /** The unmutated board at power-up, and before each step that follows lines. A mutant starts from one of these. */
  private readonly snapshots = new Map<number, string>();
  /** The unmutated board's state before each step that takes lines. */
  private readonly states = new Map<number, string>();
  unmutated!: Scan;

  private constructor(
    readonly chip: Chip,
    readonly steps: readonly Step[],
    private readonly board: Board,
    private readonly image: ImageSource,
  ) {}

  static async record(chip: string, preset: string): Promise<Subject> {
    const board = await shortBoard(chip, preset);
    const powerUp = await new Host(board).save();
    const steps: Step[] = [];
    await prepareChain(
      observed(board, {
        performed: (action) => steps.push(action),
        listened: (lines) => steps.push({ kind: 'listen', lines }),
      }),
    );
    const image = await pageImage();
    const page = await board.loadPage(image);
    const withPage = wrapBoard(board, { loadPage: () => Promise.resolve(page) });
    const subject = new Subject(chipNamed(chip), steps, withPage, image);
    await subject.playUnmutated(powerUp);
    return subject;
  }

  /** Replays the steps with one mutation, and scans the page with the chip as they leave it. */
  async scan(mutation: Mutation): Promise<Scan> {
    const from = Math.max(...[...this.snapshots.keys()].filter((index) => index <= mutation.step));
    const host = new Host(this.board);
    await host.restore(this.snapshots.get(from) as string);
    for (const [index, step] of [...this.steps.entries()].slice(from)) {
      // Runs are deterministic, so a mutant that has come back to the unmutated state ends as that does.
      if (index > mutation.step && takesLines(step) && stateOf(await host.save()) === this.states.get(index))
        return { psnrDb: this.unmutated.psnrDb, diagnostics: mistakesOf(host.diagnostics) };
      for (const sent of index === mutation.step ? mutation.replacement : [step]) await play(host, sent);
    }
    return this.scanAsLeft(host);
  }

  close(): Promise<void> {
    return this.board.close();
  }

  private async playUnmutated(powerUp: string): Promise<void> {
    const host = new Host(this.board);
    await host.restore(powerUp);
    this.snapshots.set(0, powerUp);
    for (const [index, step] of this.steps.entries()) {
      if (takesLines(step)) this.states.set(index, stateOf(await host.save()));
      await play(host, step);
      if (takesLines(step)) this.snapshots.set(index + 1, await host.save());
    }
    this.unmutated = await this.scanAsLeft(host);
  }

  private async scanAsLeft(firmware: Host): Promise<Scan> {
    const rows: Uint8Array[] = [];
    const { diagnostics } = await scanPage(
      this.board,
      { image: this.image, setUp: (host) => Promise.resolve(host.note(firmware.diagnostics)) },
      { begin: () => undefined, rawRow: () => undefined, scanRow: (row) => rows.push(row.slice()) },
    );
    return { psnrDb: psnrDbOf(Buffer.concat(rows)), diagnostics: mistakesOf(diagnostics) };
  }
}
