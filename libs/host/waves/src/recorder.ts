import {
  type Action,
  type Board,
  type Heard,
  type Outcome,
  isMotorPin,
  Plan,
  type Setup,
} from '@scantwin/board';
import { type Chip, chipNamed } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { wrapBoard } from '@scantwin/host';
import { type WordBlock, wordsIn } from '@scantwin/link';
import { lineSlots, periodPixels } from '@scantwin/timing';
import { clockOf, drawLink, drawTiming } from './line';
import { drawFrame, drawIdlePort } from './serial';
import { Vcd } from './vcd';

export interface WaveWindow {
  /** Counted among the lines that the host captures. */
  readonly firstLine: number;
  readonly lines: number;
  /** The part of each line to draw, in pixels from the start of its SH interval. */
  readonly fromPixel: number;
  readonly toPixel: number;
}

/** What stands in the file for time that is left out: waits, skipped lines, and pixels outside the window. */
const GAP_SECONDS = 1e-6;
const MAX_WORDS = 200_000;

/** Stands between a host and its board, and draws what passes. */
export class WaveRecorder {
  /** The host uses this in the real board's place. */
  readonly board: Board;
  linesCaptured = 0;
  private readonly chip: Chip;
  private readonly vcd = new Vcd();
  private seconds = 0;
  /** When the last line drawn ends on the timing pins, if the next would follow it directly. */
  private joint: { line: number; seconds: number } | undefined;
  private wordsDrawn = 0;

  constructor(
    private readonly real: Board,
    private readonly window: WaveWindow,
  ) {
    this.chip = chipNamed(real.info.chip);
    this.board = wrapBoard(real, {
      perform: (actions) => this.perform(actions),
      listen: (lines, options) => this.listen(lines, options),
    });
    drawIdlePort(this.vcd, 0);
    for (const [name, { rest }] of Object.entries(this.chip.pins)) this.vcd.set(name, 0, rest);
  }

  text(): Iterable<string> {
    return this.vcd.text(this.chip.name, this.seconds + GAP_SECONDS);
  }

  private async plan(): Promise<Plan> {
    const [{ setup }] = await this.real.perform([{ kind: 'inspect' }]);
    return new Plan(setup as Setup);
  }

  private async perform(actions: readonly Action[]): Promise<Outcome[]> {
    const outcomes = await this.real.perform(actions);
    const { vcd, chip } = this;
    this.joint = undefined;
    actions.forEach((action, index) => {
      for (const frame of outcomes[index].frames)
        this.seconds = drawFrame(vcd, chip.serial, frame, this.seconds);
      if (action.kind !== 'pin' && action.kind !== 'pulse') return;
      const name = action.name.toUpperCase();
      const rest = isMotorPin(name) ? 0 : chip.pins[name].rest;
      for (const level of action.kind === 'pin' ? [action.level] : ([rest === 1 ? 0 : 1, rest] as const)) {
        this.seconds += GAP_SECONDS;
        vcd.set(name, this.seconds, level);
      }
    });
    const { decoder } = await this.plan();
    if (decoder.halts().length > 0)
      for (const [name, level] of Object.entries(decoder.restingPins())) vcd.set(name, this.seconds, level);
    return outcomes;
  }

  private async *listen(...request: Parameters<Board['listen']>): AsyncGenerator<Heard> {
    const plan = await this.plan();
    for await (const heard of this.real.listen(...request)) {
      if (heard.block) this.draw(plan, heard.block);
      yield heard;
    }
  }

  private draw(plan: Plan, block: WordBlock): void {
    const { vcd, window } = this;
    const link = plan.decoder.link();
    let firstWord = 0;
    for (const slot of lineSlots(plan.timing, block.start, block.lines.length)) {
      const index = this.linesCaptured++ - window.firstLine;
      const period = periodPixels(slot.program);
      const [from, to] = [window.fromPixel, Math.min(window.toPixel, period)];
      if (index >= 0 && index < window.lines) {
        if (from >= to)
          throw new InputError(`the window starts at pixel ${from}, and the line has only ${period}`);
        this.wordsDrawn += (to - from) * block.format.wordsPerPixel;
        if (this.wordsDrawn > MAX_WORDS)
          throw new InputError(
            `the window is over the limit of ${MAX_WORDS} output words: narrow it with --lines or --pixels`,
          );
        const stretch = {
          slot,
          from,
          to,
          startSeconds:
            this.joint?.line === slot.line && from === 0 ? this.joint.seconds : this.seconds + GAP_SECONDS,
        };
        drawTiming(vcd, plan, stretch);
        this.seconds = drawLink(vcd, plan, link, stretch, block, firstWord);
        this.joint =
          to === period
            ? { line: slot.line + 1, seconds: clockOf(plan, stretch, plan.timing.spread)(to) }
            : undefined;
      }
      firstWord += wordsIn(slot.program, block.format);
    }
  }
}
