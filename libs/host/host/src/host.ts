import type { Action, Board, CarriageStatus, Input, Outcome } from '@scantwin/board';
import { type Chip, chipNamed, type Hardware, type HostTiming } from '@scantwin/chips';
import {
  type Diagnostic,
  diagnostic,
  DiagnosticLog,
  type FailOn,
  failures,
  formatDiagnostic,
  InputError,
  RunError,
} from '@scantwin/diagnostics';
import type { Fault } from '@scantwin/faults';
import type { ImageSource, PageInfo } from '@scantwin/images';
import { workspace } from '@scantwin/kernels';
import { laneValues, receive, type WordBlock, wordsIn } from '@scantwin/link';
import type { Move } from '@scantwin/sensor';
import type { Level } from '@scantwin/timing';
import { type CapturedLine, CapturedLines } from './captured-line';
import { pagesNotice } from './pages-notice';
import { RegisterAccess, type RegisterName } from './register-access';
import { withLatency } from './latency';
import { withoutPage, withPage } from './saved-page';

export interface HostOptions {
  /** Throw at the first host mistake. */
  readonly strict?: boolean;
  readonly failOn?: FailOn;
}

/** Thrown in strict mode. */
export class HostMistake extends RunError {
  override readonly name = 'HostMistake';

  constructor(readonly diagnostic: Diagnostic) {
    super(formatDiagnostic(diagnostic));
  }
}

export interface SpiAnswer {
  /** The level after each rising edge: `0`, `1` or `z`. */
  readonly sdo: string;
  /** What the host samples: as in SPI mode 0, unless it samples on the falling edge. */
  readonly miso: bigint;
}

/** A capture is held in memory whole. Longer runs use `listen`. */
const MAX_CAPTURED_WORDS = 1 << 24;

export const scaledNotice = (page: PageInfo, { carriage }: Hardware): Diagnostic[] =>
  page.width === page.sourceWidth || (carriage && page.dpi)
    ? []
    : [
        diagnostic(
          'page-scaled',
          `the page is wider than the sensor, and was scaled from ${page.sourceWidth} × ${page.sourceHeight} to ${page.width} × ${page.height}`,
        ),
      ];

/** A board as a test drives it. `Values` are the chip's fields. The package's types hold only its public part. */
export class Host<Values = Record<string, unknown>> {
  /** @internal */
  readonly chip: Chip;
  /** @internal */
  readonly board: Board;
  private readonly registers: RegisterAccess;
  private readonly log = new DiagnosticLog();
  /** The page in front of the sensor, for snapshots. */
  private page: { id: string; image: ImageSource } | undefined;

  /** @internal */
  constructor(
    board: Board,
    private readonly options: HostOptions = {},
  ) {
    this.board = board;
    this.chip = chipNamed(board.info.chip);
    this.registers = new RegisterAccess(this.chip.table, (actions) => this.perform(...actions));
  }

  /** Everything reported since the board was opened, or since `takeDiagnostics`. */
  get diagnostics(): Diagnostic[] {
    return this.log.list();
  }

  /** Gives the diagnostics, and empties the list. */
  takeDiagnostics(): Diagnostic[] {
    return this.log.take();
  }

  /** @internal */
  async perform(...actions: Action[]): Promise<Outcome[]> {
    const outcomes = await this.board.perform(actions);
    this.note(
      outcomes.length === 1 ? outcomes[0].diagnostics : outcomes.flatMap((outcome) => outcome.diagnostics),
    );
    return outcomes;
  }

  /** Writes a register, or by name a field's code, leaving the rest of its register as it is. */
  async write(register: RegisterName, value: number): Promise<void> {
    // Untyped code would otherwise write the address to the register that the page names.
    if (arguments.length > 2)
      throw new InputError('a page goes with its address: write([page, address], value)');
    await this.registers.write(register, value);
  }

  /** Reads a register, or by name a field's code. */
  read(register: RegisterName): Promise<number> {
    return this.registers.read(register);
  }

  /** Sets fields to values, in the order given. Fields that share a register go in one frame. */
  set(fields: Partial<Values>): Promise<void> {
    return this.registers.set(fields);
  }

  /** Reads a field, as a value of the kind that `set` takes. */
  get<Name extends keyof Values & string>(field: Name): Promise<Values[Name]> {
    return this.registers.get(field) as Promise<Values[Name]>;
  }

  /** One raw frame, the highest bit first. The host samples SDO on this `edge` of the clock. */
  async spi(bits: number, value: number | bigint, edge: 'rising' | 'falling' = 'rising'): Promise<SpiAnswer> {
    const digits = value.toString(2);
    if (!Number.isInteger(bits) || bits < 1 || bits > 4096)
      throw new InputError(`a frame has 1 to 4096 bits, not ${bits}`);
    if (!/^[01]+$/.test(digits) || digits.length > bits)
      throw new InputError(`0x${value.toString(16)} does not fit in ${bits} bits`);
    const samplesMode0 = edge !== 'falling';
    const [{ frames }] = await this.perform({
      kind: 'frame',
      bits: digits.padStart(bits, '0'),
      samplesMode0,
    });
    const [{ sdo, miso }] = frames;
    return { sdo, miso: BigInt(`0b${samplesMode0 ? miso : sdo.replaceAll('z', '0')}`) };
  }

  /**
   * On a board with several chips: the one that later register calls, pins, faults and captures are for. With `'all'`,
   * a capture hears every link, and other calls are for chip 0.
   */
  async selectChip(chip: number | 'all'): Promise<void> {
    await this.perform({ kind: 'select', chip });
  }

  /** Sets an input pin, named as in the datasheet, to 0, 1 or `'z'`. */
  async pin(name: string, level: Level): Promise<void> {
    await this.perform({ kind: 'pin', name, level });
  }

  /** Makes an input pin active, then inactive. */
  async pulse(name: string): Promise<void> {
    await this.perform({ kind: 'pulse', name });
  }

  /** Sets the chip's input clock; 0 stops it. */
  async clock(hz: number): Promise<void> {
    await this.perform({ kind: 'clock', hz });
  }

  /** The host makes line timing with this period; 0 stops it. */
  async line(pixels: number): Promise<void> {
    await this.perform({ kind: 'line', pixels });
  }

  /** Sets the host's own timing generator, for a chip that has none. */
  async timing(settings: Partial<HostTiming>): Promise<void> {
    await this.perform(
      ...Object.entries(settings).map(([name, value]): Action => ({ kind: 'timing', name, value })),
    );
  }

  /** @internal */
  async input(input: Input): Promise<void> {
    await this.perform({ kind: 'input', input });
    if (input.kind !== 'page') this.page = undefined;
  }

  /** Puts a page in front of the sensor. @internal */
  async image(given: ImageSource | string | Uint8Array, { repeat = false } = {}): Promise<PageInfo> {
    const image =
      typeof given === 'string'
        ? { path: given }
        : ArrayBuffer.isView(given)
          ? { name: 'the image', bytes: given }
          : given;
    const page = await this.board.loadPage(image);
    this.page = { id: page.id, image };
    this.note([...pagesNotice(page), ...scaledNotice(page, this.board.info.hardware)]);
    await this.input({ kind: 'page', pageId: page.id, repeat });
    return page;
  }

  /** Starts a move of the carriage, or queues it behind those under way. The carriage moves as time passes. */
  async move({ steps, stepsPerSecond, stepsPerSecond2 }: Move): Promise<void> {
    await this.perform({ kind: 'move', steps, stepsPerSecond, stepsPerSecond2 });
  }

  /** Brakes the carriage as hard as its motor allows. */
  async stop(): Promise<void> {
    await this.perform({ kind: 'stop' });
  }

  /** Reads the home sensor and the motor's state. */
  async carriage(): Promise<CarriageStatus> {
    const [{ carriage }] = await this.perform({ kind: 'carriage' });
    return carriage as CarriageStatus;
  }

  /** Lets board time pass. */
  async wait(seconds: number): Promise<void> {
    await this.perform({ kind: 'wait', seconds });
  }

  /** Lets lines pass, without keeping them. */
  async skip(lines: number): Promise<void> {
    await this.perform({ kind: 'skip', lines });
  }

  /** The link's words, a block at a time. Each block is valid until the next is asked for. @internal */
  async *listen(lines: number, blockSamples?: number): AsyncGenerator<WordBlock> {
    for await (const { block, diagnostics } of this.board.listen(lines, { blockSamples })) {
      this.note(diagnostics);
      if (block) yield block;
    }
  }

  /** The output words from the start of a line to its first word on the pins. Undefined while the chip is stopped. */
  async latencyWords(): Promise<number | undefined> {
    return (await this.perform({ kind: 'peek' }))[0].status?.link?.latencyWords;
  }

  /**
   * Lines as a correct receiver decodes them. If none come, the diagnostics say why. With `latency`, `lanes` start with
   * the line's timing, as on the pins, and so the line's own words come `latencyWords()` later.
   */
  async capture(lines: number, { latency = false } = {}): Promise<CapturedLine[]> {
    const link = latency ? (await this.perform({ kind: 'peek' }))[0].status?.link : undefined;
    const captured = new CapturedLines();
    for await (const block of this.listen(lines)) {
      const { format } = block;
      const maxLines = Math.floor(MAX_CAPTURED_WORDS / wordsIn(block.lines[0], format));
      if (lines > maxLines)
        throw new InputError(
          `a capture holds at most ${MAX_CAPTURED_WORDS} words, which is ${maxLines} of these lines`,
        );
      for (const [index, { firstWord, periodPixels, codes }] of receive(block, workspace()).entries()) {
        const end = Math.min(firstWord + periodPixels * format.wordsPerPixel, block.planes[0].length);
        const byInput = Object.fromEntries(format.inputs.map((input, row) => [input, codes[row]]));
        captured.add(block.start.line + index, {
          periodPixels,
          lanes: laneValues(block, firstWord, end),
          codes: byInput,
        });
      }
    }
    return link ? withLatency(captured.lines, link) : captured.lines;
  }

  /** Arms a fault. A `fault-fired` diagnostic says when it starts. */
  async fault(fault: Fault): Promise<void> {
    await this.perform({ kind: 'fault', fault });
  }

  /** Ends all faults. */
  async clearFaults(): Promise<void> {
    await this.perform({ kind: 'clear-faults' });
  }

  /** A snapshot, as text, with the page in it. */
  async save(): Promise<string> {
    const [{ snapshot }] = await this.perform({ kind: 'save' });
    return withPage(snapshot as string, this.page);
  }

  /** Goes back to a snapshot of the same chip, with its seed, sensor and wiring. */
  async restore(text: string): Promise<void> {
    const { snapshot, image } = withoutPage(text);
    await this.perform({ kind: 'restore', snapshot });
    this.page = image && { id: (await this.board.loadPage(image)).id, image };
  }

  /** Frees the board. Its diagnostics can still be read. */
  close(): Promise<void> {
    return this.board.close();
  }

  /** Adds to the diagnostics. @internal */
  note(diagnostics: readonly Diagnostic[]): void {
    this.log.add(...diagnostics);
    const mistake = failures(diagnostics, this.options).at(0);
    if (mistake) throw new HostMistake(mistake);
  }
}
