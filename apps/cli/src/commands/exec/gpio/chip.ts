import type { Socket } from 'node:net';
import { type Answer, demand, type OpenFile, Refusal } from '../driver';
import { ControllerLine, HeldLines } from './held-lines';
import type { Line } from './lines';
import {
  Change,
  CHANGE_EVENT_BYTES,
  changeEvent,
  chipInfo,
  Command,
  Flag,
  type LineInfo,
  lineInfo,
  type LineRequest,
  offsetInInfo,
  requestOf,
  type Version,
  wholeEventBytes,
} from './uapi';

/** The lines whose changes one open file is told of. */
interface Watcher {
  readonly lines: Set<ControllerLine>;
  /** Its first watch decides. */
  version?: Version;
  socket?: Socket;
}

const infoOf = ({ offset, wired, consumer, flags, debounceMicroseconds }: ControllerLine): LineInfo => ({
  offset,
  debounceMicroseconds,
  name: wired.name,
  consumer: consumer ?? '',
  flags: flags | (consumer === undefined ? 0 : Flag.used),
});

/** `/dev/gpiochip0`: what the kernel's GPIO character device would do. */
export class GpioChip {
  private readonly lines: readonly ControllerLine[];
  private readonly watchers = new Set<Watcher>();
  private readonly holders = new Map<ControllerLine, HeldLines>();

  constructor(
    private readonly label: string,
    wired: readonly Line[],
  ) {
    this.lines = wired.map((line, offset) => new ControllerLine(offset, line));
  }

  open(): OpenFile {
    const watcher: Watcher = { lines: new Set() };
    this.watchers.add(watcher);
    return {
      ioctl: (command, bytes) => this.ioctl(watcher, command, bytes),
      read: (count) => ({ result: wholeEventBytes(count, CHANGE_EVENT_BYTES[watcher.version ?? 1]) }),
      attach: (socket) => void (watcher.socket = socket),
      release: () => void this.watchers.delete(watcher),
    };
  }

  async sendEdges(): Promise<void> {
    for (const held of new Set(this.holders.values())) await held.sendEdges();
  }

  private async ioctl(watcher: Watcher, command: number, bytes: Buffer): Promise<Answer> {
    switch (command) {
      case Command.chipInfo:
        return { bytes: chipInfo(this.label, this.lines.length) };
      case Command.lineInfoV1:
      case Command.watchV1:
      case Command.lineInfo:
      case Command.watch: {
        const version = command === Command.lineInfoV1 || command === Command.watchV1 ? 1 : 2;
        const line = this.lineAt(offsetInInfo(version, bytes));
        if (command === Command.watchV1 || command === Command.watch) {
          watcher.version ??= version;
          if (watcher.version !== version) throw new Refusal('EPERM');
          if (watcher.lines.has(line)) throw new Refusal('EBUSY');
          watcher.lines.add(line);
        }
        return { bytes: lineInfo(version, infoOf(line)) };
      }
      case Command.unwatch:
        if (!watcher.lines.delete(this.lineAt(bytes.readUInt32LE(0)))) throw new Refusal('EBUSY');
        return {};
      case Command.linesV1:
      case Command.eventsV1:
      case Command.lines:
        return { opened: await this.request(requestOf(command, bytes)) };
      default:
        throw new Refusal('EINVAL');
    }
  }

  private lineAt(offset: number): ControllerLine {
    demand(offset < this.lines.length);
    return this.lines[offset];
  }

  private async request({ kind, offsets, consumer, configs }: LineRequest): Promise<HeldLines> {
    const lines = offsets.map((offset) => this.lineAt(offset));
    if (new Set(lines).size < lines.length || lines.some((line) => this.holders.has(line)))
      throw new Refusal('EBUSY');
    const held = new HeldLines(kind, lines, (line, change) => this.changed(line, change));
    await held.configure(configs, true);
    for (const line of lines) {
      line.consumer = consumer || '?';
      this.holders.set(line, held);
      this.changed(line, Change.requested);
    }
    return held;
  }

  private changed(line: ControllerLine, change: number): void {
    if (change === Change.released) this.holders.delete(line);
    for (const { lines, version, socket } of this.watchers)
      if (version && lines.has(line)) socket?.write(changeEvent(version, infoOf(line), change));
  }
}
