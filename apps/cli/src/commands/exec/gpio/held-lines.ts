import type { Socket } from 'node:net';
import type { Level } from '@scantwin/timing';
import { type Answer, demand, type OpenFile, Refusal } from '../driver';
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
  type RequestKind,
  wholeEventBytes,
} from './uapi';

const DIRECTION = Flag.input | Flag.output;

/** One line of the GPIO controller. It keeps its direction and its level when it is released. */
export class ControllerLine {
  flags: number = Flag.input;
  consumer: string | undefined;
  /** It is only reported: the board's lines do not bounce. */
  debounceMicroseconds = 0;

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
  async configure(
    { flags, isActive, debounceMicroseconds = 0 }: LineConfig,
    isNewRequest: boolean,
  ): Promise<void> {
    const floats = this.wired.isThreeState === true && this.has(Flag.output);
    this.flags = flags & DIRECTION ? flags : flags | (this.flags & DIRECTION);
    this.debounceMicroseconds = debounceMicroseconds;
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
  private readonly wasActive = new Map<ControllerLine, boolean>();
  private readonly lineEvents = new Map<ControllerLine, number>();
  private events = 0;

  constructor(
    private readonly kind: RequestKind,
    private readonly lines: readonly ControllerLine[],
    private readonly changed: (line: ControllerLine, change: number) => void,
  ) {}

  attach(socket: Socket): void {
    this.socket = socket;
  }

  /** A line that a later configuration gives no direction is left as it is. */
  async configure(configs: readonly LineConfig[], isNewRequest: boolean): Promise<void> {
    // A line that the board drives cannot be an output.
    if (configs.some(({ flags }, index) => flags & Flag.output && !this.lines[index].wired.drive))
      throw new Refusal('EIO');
    for (const [index, line] of this.lines.entries()) {
      if (!isNewRequest && !(configs[index].flags & DIRECTION)) continue;
      await line.configure(configs[index], isNewRequest);
      this.wasActive.delete(line);
      if (!isNewRequest) this.changed(line, Change.configured);
    }
  }

  read(count: number): Answer {
    return { result: wholeEventBytes(count, this.kind.eventBytes) };
  }

  async ioctl(command: number, bytes: Buffer): Promise<void> {
    const { lines } = this;
    const { version, commands } = this.kind;
    demand(commands.includes(command));
    if (command === Command.configure) return this.configure(configsV2(bytes, lines.length), false);
    if (command === Command.configureV1) {
      const configs = configsV1(bytes, lines.length);
      demand((configs[0].flags & DIRECTION) !== 0);
      return this.configure(configs, false);
    }

    const chosen = [...lines.entries()].filter(([index]) => version === 1 || bitAt(bytes, 8, index));
    demand(chosen.length > 0);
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
      const wasActive = this.wasActive.get(line) ?? isActive;
      this.wasActive.set(line, isActive);
      if (isActive === wasActive || !line.has(isActive ? Flag.rising : Flag.falling)) continue;
      const lineCount = (this.lineEvents.get(line) ?? 0) + 1;
      this.lineEvents.set(line, lineCount);
      this.events++;
      this.socket?.write(
        edgeEvent(this.kind.version, {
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
      line.flags &= DIRECTION;
      line.debounceMicroseconds = 0;
      this.changed(line, Change.released);
    }
  }
}
