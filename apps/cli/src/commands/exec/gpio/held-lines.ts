import type { Socket } from 'node:net';
import type { Level } from '@scantwin/timing';
import { type OpenFile, Refusal } from '../driver';
import type { Line } from './lines';
import {
  bitAt,
  Change,
  Command,
  configsV1,
  configsV2,
  edgeEvent,
  Flag,
  type LineConfig,
  type Version,
} from './uapi';

/** One line of the GPIO controller. It keeps its direction and its level when it is released. */
export class ControllerLine {
  flags: number = Flag.input;
  consumer: string | undefined;

  constructor(
    readonly offset: number,
    readonly wired: Line,
  ) {}

  has(flags: number): boolean {
    return (this.flags & flags) !== 0;
  }

  async isActive(): Promise<boolean> {
    return ((await this.wired.level()) === 1) !== this.has(Flag.activeLow);
  }

  async set(isActive: boolean): Promise<void> {
    const isHigh = isActive !== this.has(Flag.activeLow);
    const isLetGo = this.has(isHigh ? Flag.openDrain : Flag.openSource);
    await this.wired.drive?.(isLetGo ? this.undriven : isHigh ? 1 : 0);
  }

  /** A new request for an input only looks, as `gpioget` means to, unless it gives a bias or lets go of a three-state pin. */
  async configure({ flags, isActive }: LineConfig, isNewRequest: boolean): Promise<void> {
    const floats = this.wired.isThreeState === true && this.has(Flag.output);
    const direction = Flag.input | Flag.output;
    this.flags = flags & direction ? flags : flags | (this.flags & direction);
    if (flags & Flag.output) return this.set(isActive);
    const letsGo = !isNewRequest || floats || this.has(Flag.pullUp | Flag.pullDown | Flag.noBias);
    if (flags & Flag.input && letsGo) await this.wired.drive?.(this.undriven);
  }

  private get undriven(): Level {
    return this.has(Flag.pullUp) ? 1 : this.has(Flag.pullDown) ? 0 : 'z';
  }
}

/** The descriptor that a request for lines gives. */
export class HeldLines implements OpenFile {
  private socket: Socket | undefined;
  private readonly seen = new Map<ControllerLine, { isActive: boolean; events: number }>();
  private events = 0;

  constructor(
    private readonly version: Version,
    private readonly lines: readonly ControllerLine[],
    private readonly changed: (line: ControllerLine, change: number) => void,
  ) {}

  attach(socket: Socket): void {
    this.socket = socket;
  }

  async configure(configs: readonly LineConfig[], change: number): Promise<void> {
    // A line that the board drives cannot be an output.
    if (configs.some(({ flags }, index) => flags & Flag.output && !this.lines[index].wired.drive))
      throw new Refusal('EIO');
    for (const [index, line] of this.lines.entries())
      await line.configure(configs[index], change === Change.requested);
    this.seen.clear();
  }

  async ioctl(command: number, bytes: Buffer): Promise<void> {
    const { lines, version } = this;
    const commands: number[] =
      version === 1
        ? [Command.getV1, Command.setV1, Command.configureV1]
        : [Command.get, Command.set, Command.configure];
    if (!commands.includes(command)) throw new Refusal('EINVAL');
    if (command === Command.configureV1 || command === Command.configure) {
      await this.configure((version === 1 ? configsV1 : configsV2)(bytes, lines.length), Change.configured);
      for (const line of lines) this.changed(line, Change.configured);
      return;
    }

    const chosen = [...lines.entries()].filter(([index]) => version === 1 || bitAt(bytes, 8, index));
    if (chosen.length === 0) throw new Refusal('EINVAL');
    if (command === Command.setV1 || command === Command.set) {
      if (chosen.some(([, line]) => !line.has(Flag.output))) throw new Refusal('EPERM');
      for (const [index, line] of chosen)
        await line.set(version === 1 ? bytes[index] !== 0 : bitAt(bytes, 0, index));
      return;
    }
    bytes.fill(0, 0, version === 1 ? bytes.length : 8);
    for (const [index, line] of chosen) {
      const value = Number(await line.isActive());
      if (version === 1) bytes[index] = value;
      else bytes[index >> 3] |= value << (index & 7);
    }
  }

  async sendEdges(): Promise<void> {
    for (const line of this.lines.filter((each) => each.has(Flag.rising | Flag.falling))) {
      const isActive = await line.isActive();
      const before = this.seen.get(line) ?? { isActive, events: 0 };
      const isEvent = isActive !== before.isActive && line.has(isActive ? Flag.rising : Flag.falling);
      const lineCount = before.events + Number(isEvent);
      this.seen.set(line, { isActive, events: lineCount });
      if (!isEvent) continue;
      this.events++;
      this.socket?.write(
        edgeEvent(this.version, {
          isRising: isActive,
          isRealTime: line.has(Flag.realTime),
          offset: line.offset,
          count: this.events,
          lineCount,
        }),
      );
    }
  }

  release(): void {
    for (const line of this.lines) {
      line.consumer = undefined;
      line.flags &= Flag.input | Flag.output;
      this.changed(line, Change.released);
    }
  }
}
