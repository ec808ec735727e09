import { type Board, LIMITS, Plan, type Setup } from '@scantwin/board';
import { type Diagnostic, DiagnosticLog } from '@scantwin/diagnostics';
import { Host, observed, wrapBoard } from '@scantwin/host';

/** The one board that all of a program's processes use, and all that it has reported to them. */
export class SharedBoard {
  readonly host: Host;
  readonly log = new DiagnosticLog();
  clockHz: number;
  private frames = 0;
  private lastTurn: Promise<void> = Promise.resolve();

  constructor(private readonly real: Board) {
    this.clockHz = real.info.hardware.clock.hz;
    this.host = new Host(
      observed(real, {
        performed: (action, { diagnostics, frames }) => {
          this.log.add(...diagnostics);
          this.frames += frames.length;
          if (action.kind === 'clock') this.clockHz = action.hz;
        },
        heard: (diagnostics) => this.log.add(...diagnostics),
      }),
    );
  }

  /** Logs what only the wires show, at the latest frame. */
  report(...diagnostics: readonly Diagnostic[]): void {
    this.log.add(
      ...diagnostics.map((entry) => ({ ...entry, ...(this.frames > 0 && { frame: this.frames }) })),
    );
  }

  /** The set-up as it stands. The program may be halfway through it, so nothing is reported. */
  async plan(): Promise<Plan> {
    const [{ setup }] = await this.real.perform([{ kind: 'inspect' }]);
    return new Plan(setup as Setup);
  }

  async wait(seconds: number): Promise<void> {
    if (seconds > 0) await this.host.wait(Math.min(seconds, LIMITS.waitSeconds));
  }

  async inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const endTurn = await this.turn();
    return work().finally(endTurn);
  }

  /** The board for a client of the console, whose calls take their turn with those of the devices. */
  forClient(before: () => Promise<void>, after: () => Promise<void>): Board {
    const { board } = this.host;
    const turn = (): Promise<() => void> => this.turn();
    return wrapBoard(board, {
      perform: (actions) =>
        this.inTurn(async () => {
          await before();
          return board.perform(actions).finally(after);
        }),
      loadPage: (image) => this.inTurn(() => board.loadPage(image)),
      async *listen(lines, options) {
        const endTurn = await turn();
        try {
          await before();
          yield* board.listen(lines, options);
          await after();
        } finally {
          endTurn();
        }
      },
      close: () => Promise.resolve(),
    });
  }

  private turn(): Promise<() => void> {
    const previous = this.lastTurn;
    return new Promise((begin) => {
      this.lastTurn = new Promise((end) => void previous.then(() => begin(end)));
    });
  }
}
