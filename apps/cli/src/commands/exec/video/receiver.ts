import type { Plan } from '@scantwin/board';
import { diagnostic } from '@scantwin/diagnostics';
import { silencesLink } from '@scantwin/faults';
import { workspace } from '@scantwin/kernels';
import { receive, type WordBlock } from '@scantwin/link';
import type { SharedBoard } from '../shared-board';
import { blockOf } from './timed-words';

/** Lines that the program has not yet taken are kept, up to this many bytes. */
const MAX_KEPT_BYTES = 256 << 20;

/** A frame's size. Its width counts codes: a pixel has one for each of the chip's inputs. */
export interface FrameSize {
  readonly width: number;
  readonly height: number;
}

export interface LinkShape {
  readonly width: number;
  readonly lineSeconds: number;
}

function isSilent({ chip, decoder, setup }: Plan): boolean {
  const isInReset = Object.entries(chip.pins).some(
    ([name, pin]) => pin.action === 'reset' && setup.conditions.pins[name] !== pin.rest,
  );
  return (
    isInReset || decoder.halts().length > 0 || decoder.mutes().length > 0 || setup.faults.some(silencesLink)
  );
}

function interleaved(codes: readonly Uint16Array[], width: number): Uint16Array {
  const row = new Uint16Array(width);
  codes.forEach((input, first) => {
    const pixels = Math.min(input.length, Math.ceil((width - first) / codes.length));
    for (let pixel = 0; pixel < pixels; pixel++) row[pixel * codes.length + first] = input[pixel];
  });
  return row;
}

/** The host's deserialiser. While it is on it keeps every line, whether time passes by a wait or by asking for a frame. */
export class Receiver {
  private size: FrameSize | undefined;
  private rows: Uint16Array[] = [];

  constructor(private readonly board: SharedBoard) {}

  get isOn(): boolean {
    return this.size !== undefined;
  }

  start(size: FrameSize): void {
    this.size = size;
  }

  stop(): void {
    this.size = undefined;
    this.rows = [];
  }

  /** Undefined while the chip makes no lines. */
  async shape(): Promise<LinkShape | undefined> {
    const plan = await this.board.plan();
    if (plan.decoder.halts().length > 0) return undefined;
    const pixels = Math.max(...plan.timing.sequence.map(({ readoutPixels }) => readoutPixels));
    return { width: pixels * plan.decoder.link().format.inputs.length, lineSeconds: plan.lineSeconds };
  }

  /** The sensor's own line, for a program that asks before the chip runs. */
  get sensorWidth(): number {
    const { sensor, wiring } = this.board.host.board.info.hardware;
    return (
      (sensor.dummyPixels + sensor.blackPixels + Math.ceil(sensor.activePixels / sensor.taps)) *
      wiring.outputs.length
    );
  }

  async canGiveFrame(): Promise<boolean> {
    if (this.size && this.rows.length >= this.size.height) return true;
    return !isSilent(await this.board.plan());
  }

  async pass(seconds: number): Promise<void> {
    const { board, size } = this;
    const plan = size && seconds > 0 ? await board.plan() : undefined;
    if (!size || !plan || isSilent(plan)) return board.wait(seconds);
    const [{ status }] = await board.host.perform({ kind: 'peek' });
    let now = status?.picoseconds ?? 0;
    const end = now + Math.round(seconds * 1e12);
    while (now < end && 2 * size.width * this.rows.length < MAX_KEPT_BYTES) {
      const [{ picoseconds = end, lines = [] }] = await board.host.perform({
        kind: 'until',
        picoseconds: end,
      });
      for (const line of lines) if (line.words.length > 0) this.keep(blockOf(line, plan), size);
      now = picoseconds;
    }
    if (now >= end) return;
    const message = `the program left ${MAX_KEPT_BYTES >> 20} MiB of lines untaken, and later lines were dropped`;
    const advice = 'Take frames as they come, or stop the stream before a long wait';
    board.report(diagnostic('lines-lost', message, { advice }));
    await board.wait((end - now) / 1e12);
  }

  /** Lets lines pass until a frame is whole. Undefined if the link does not give enough of them. */
  async frame(): Promise<Buffer | undefined> {
    const { size } = this;
    if (!size) return undefined;
    while (this.rows.length < size.height) {
      const before = this.rows.length;
      if (await this.canGiveFrame()) await this.listen(size.height - before, size);
      // One line that a fault has dropped is no silence.
      if (this.rows.length === before && (await this.canGiveFrame())) await this.listen(2, size);
      if (this.rows.length === before) return undefined;
    }
    return Buffer.concat(this.rows.splice(0, size.height).map(({ buffer }) => Buffer.from(buffer)));
  }

  /** A board says why it is silent to a host that listens. */
  async explainSilence(): Promise<void> {
    if (isSilent(await this.board.plan())) await this.board.host.capture(1);
  }

  private async listen(lines: number, size: FrameSize): Promise<void> {
    for await (const block of this.board.host.listen(lines)) this.keep(block, size);
  }

  private keep(block: WordBlock, { width }: FrameSize): void {
    for (const { codes } of receive(block, workspace())) this.rows.push(interleaved(codes, width));
  }
}
