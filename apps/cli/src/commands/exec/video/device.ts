import type { Socket } from 'node:net';
import path from 'node:path';
import { type Answer, demand, type OpenFile, Refusal, WouldBlock } from '../driver';
import { Buffers } from './buffers';
import type { FrameSize, Receiver } from './receiver';
import * as uapi from './uapi';
import { Command, frameBytes, MEMORY_MMAP, NEED_PRIORITY, Priority, VIDEO_CAPTURE } from './uapi';

const DEFAULT_HEIGHT = 64;
const MAX_WIDTH = 1 << 21;
const MAX_FRAME_BYTES = 256 << 20;
/** How long a call waits for a frame, on the machine's clock: another process may yet start the chip. */
const TIMEOUT_MS = 2000;
/** A poll with no timeout of its own is woken after this long, so that the call after it can fail. */
const WAKE_MS = 10_000;

/** The byte that makes a file's socket readable. c/shim/waits.c turns the second into POLLERR. */
const FRAME = '!';
const ERROR = 'E';
type Readiness = typeof FRAME | typeof ERROR;

interface VideoFile {
  priority: number;
  socket?: Socket;
  /** The byte that is on its socket. The shim takes it before each call. */
  shown?: Readiness;
}

interface Stream {
  readonly startMicroseconds: number;
  sequence: number;
  /** What `read` has not yet given of its frame. */
  unread: Buffer;
}

const maxHeight = (width: number): number => Math.floor(MAX_FRAME_BYTES / (2 * width));

/** `/dev/video0`: what a V4L2 capture driver behind the chip's link would do. */
export class VideoDevice {
  private readonly files = new Set<VideoFile>();
  private asked: Partial<FrameSize> = {};
  /** The file that has buffers or is reading, and the size of its frames. Others may only look. */
  private owner: { file: VideoFile; size: FrameSize; frameSeconds: number; buffers?: Buffers } | undefined;
  private stream: Stream | undefined;
  private waitingSinceMs: number | undefined;
  private waking: { timer: NodeJS.Timeout; isDue: boolean } | undefined;

  constructor(
    private readonly card: string,
    private readonly receiver: Receiver,
    private readonly folder: string,
  ) {}

  open(): OpenFile {
    const file: VideoFile = { priority: Priority.interactive };
    this.files.add(file);
    return {
      attach: (socket) => {
        file.socket = socket;
        if (file.shown) socket.write(file.shown);
      },
      beforeCall: () => void (file.shown = undefined),
      ioctl: async (command, bytes, isNonBlocking) => ({
        bytes: (await this.ioctl(file, command, bytes, isNonBlocking)) ?? bytes,
      }),
      read: (count, isNonBlocking) => this.read(file, count, isNonBlocking),
      map: (offset, length, pageBytes) => this.buffersOf(this.owner?.file).map(offset, length, pageBytes),
      timedOut: () => this.noteTimeout(),
      release: async () => {
        this.files.delete(file);
        if (this.owner?.file === file) await this.free();
      },
    };
  }

  async showReadiness(): Promise<void> {
    const { owner, stream } = this;
    if (owner?.buffers && (!stream || owner.buffers.awaitsFirst)) show(owner.file, ERROR);
    const isAwaited = !owner?.buffers || (stream !== undefined && owner.buffers.hasQueued);
    const waiting = [...this.files].filter(
      (file) => isAwaited && !file.shown && (owner?.file ?? file) === file,
    );
    const isReady =
      waiting.length > 0 &&
      (this.waking?.isDue || (stream?.unread.length ?? 0) > 0 || (await this.receiver.canGiveFrame()));
    if (waiting.length > 0 && !isReady) {
      this.waking ??= { timer: setTimeout(() => this.wake(), WAKE_MS).unref(), isDue: false };
      return;
    }
    clearTimeout(this.waking?.timer);
    this.waking = undefined;
    for (const file of waiting) show(file, FRAME);
  }

  private get highestPriority(): number {
    return Math.max(...[...this.files].map(({ priority }) => priority));
  }

  private wake(): void {
    if (this.waking) this.waking.isDue = true;
    for (const file of this.files) show(file, FRAME);
  }

  /** A stream may be started before the chip is, so its silence is explained only if it lasts to the end. */
  private async noteTimeout(): Promise<void> {
    if (this.stream) this.waitingSinceMs ??= performance.now();
    else await this.receiver.explainSilence();
  }

  private async ioctl(
    file: VideoFile,
    command: number,
    bytes: Buffer,
    isNonBlocking: boolean,
  ): Promise<Buffer | void> {
    const field = (offset: number): number => bytes.readUInt32LE(offset);
    if (NEED_PRIORITY.includes(command) && file.priority < this.highestPriority) throw new Refusal('EBUSY');
    switch (command) {
      case Command.capabilities:
        return uapi.capabilities(this.card);
      case Command.listFormats:
        demand(field(0) === 0 && field(4) === VIDEO_CAPTURE);
        return uapi.formatDescription();
      case Command.getPriority:
        return void bytes.writeUInt32LE(this.highestPriority);
      case Command.setPriority:
        demand(field(0) >= Priority.background && field(0) <= Priority.record);
        return void (file.priority = field(0));
      case Command.listInputs:
        demand(field(0) === 0);
        return uapi.input(!(await this.receiver.canGiveFrame()));
      case Command.getInput:
      case Command.setInput:
        return demand(field(0) === 0);
      case Command.getParameters:
      case Command.setParameters:
        demand(field(0) === VIDEO_CAPTURE);
        return uapi.parameters(await this.frameSeconds(await this.size()));
      case Command.getFormat:
        demand(field(0) === VIDEO_CAPTURE);
        return uapi.format(await this.size());
      case Command.tryFormat:
      case Command.setFormat: {
        demand(field(0) === VIDEO_CAPTURE);
        const size = await this.fitted({ width: field(8), height: field(12) });
        if (command === Command.setFormat && this.owner) throw new Refusal('EBUSY');
        if (command === Command.setFormat) this.asked = size;
        return uapi.format(size);
      }
      case Command.requestBuffers:
        demand(field(4) === VIDEO_CAPTURE && field(8) === MEMORY_MMAP);
        return uapi.grantedBuffers(await this.allocate(file, field(0)));
      case Command.queryBuffer:
        demand(field(4) === VIDEO_CAPTURE);
        return this.buffersOf(this.owner?.file).describe(field(0));
      case Command.queue:
        demand(field(4) === VIDEO_CAPTURE && field(60) === MEMORY_MMAP);
        return this.buffersOf(file).queue(field(0));
      case Command.dequeue:
        demand(field(4) === VIDEO_CAPTURE);
        return this.dequeue(this.buffersOf(file), isNonBlocking);
      case Command.streamOn:
        demand(field(0) === VIDEO_CAPTURE);
        this.buffersOf(file);
        return void this.start();
      case Command.streamOff:
        demand(field(0) === VIDEO_CAPTURE);
        if (this.owner) this.buffersOf(file).dequeueAll();
        return this.stop();
      default:
        throw new Refusal('ENOTTY');
    }
  }

  /** The width is the chip's line, if it makes any. */
  private async fitted(asked: Partial<FrameSize>): Promise<FrameSize> {
    const width =
      (await this.receiver.shape())?.width || Math.min(asked.width || this.receiver.sensorWidth, MAX_WIDTH);
    return { width, height: Math.min(asked.height || DEFAULT_HEIGHT, maxHeight(width)) };
  }

  private async size(): Promise<FrameSize> {
    return this.owner?.size ?? this.fitted(this.asked);
  }

  private async frameSeconds({ height }: FrameSize): Promise<number> {
    return height * ((await this.receiver.shape())?.lineSeconds ?? 1e-3);
  }

  private async own(file: VideoFile, bufferCount?: number): Promise<void> {
    const size = await this.size();
    const buffers = bufferCount
      ? new Buffers(path.join(this.folder, 'buffers'), bufferCount, frameBytes(size))
      : undefined;
    this.owner = { file, size, frameSeconds: await this.frameSeconds(size), buffers };
  }

  private async allocate(file: VideoFile, count: number): Promise<number> {
    if (this.stream || (this.owner?.file ?? file) !== file) throw new Refusal('EBUSY');
    await this.free();
    if (count > 0) await this.own(file, count);
    return this.owner?.buffers?.count ?? 0;
  }

  private buffersOf(file: VideoFile | undefined): Buffers {
    if (this.owner && (this.owner.file !== file || !this.owner.buffers)) throw new Refusal('EBUSY');
    if (!this.owner?.buffers) throw new Refusal('EINVAL');
    return this.owner.buffers;
  }

  private start(): Stream {
    if (this.owner) this.receiver.start(this.owner.size);
    const startMicroseconds = Number(process.hrtime.bigint() / 1000n);
    return (this.stream ??= { startMicroseconds, sequence: 0, unread: Buffer.alloc(0) });
  }

  private async stop(): Promise<void> {
    if (this.stream?.sequence === 0 || this.waitingSinceMs !== undefined)
      await this.receiver.explainSilence();
    this.stream = undefined;
    this.waitingSinceMs = undefined;
    this.receiver.stop();
  }

  private async free(): Promise<void> {
    await this.stop();
    this.owner?.buffers?.free();
    this.owner = undefined;
  }

  /** Time stamps are a frame's time apart, however fast the machine is. */
  private async dequeue(buffers: Buffers, isNonBlocking: boolean): Promise<Buffer> {
    const { stream, owner } = this;
    if (!stream || !owner) throw new Refusal('EINVAL');
    if (!buffers.hasQueued) throw isNonBlocking ? new Refusal('EAGAIN') : new WouldBlock();
    const { sequence } = stream;
    const frame = await this.nextFrame(stream, isNonBlocking);
    return buffers.fill(frame, {
      sequence,
      microseconds: stream.startMicroseconds + 1e6 * owner.frameSeconds * (sequence + 1),
    });
  }

  private async read(file: VideoFile, count: number, isNonBlocking: boolean): Promise<Answer> {
    if (!this.owner) await this.own(file);
    if (this.owner?.file !== file || this.owner.buffers) throw new Refusal('EBUSY');
    const stream = this.start();
    if (stream.unread.length === 0) stream.unread = await this.nextFrame(stream, isNonBlocking);
    const bytes = stream.unread.subarray(0, count);
    stream.unread = stream.unread.subarray(count);
    return { result: bytes.length, bytes };
  }

  private async nextFrame(stream: Stream, isNonBlocking: boolean): Promise<Buffer> {
    const frame = await this.receiver.frame();
    if (frame) {
      this.waitingSinceMs = undefined;
      stream.sequence++;
      return frame;
    }
    this.waitingSinceMs ??= performance.now();
    if (performance.now() - this.waitingSinceMs < TIMEOUT_MS)
      throw isNonBlocking ? new Refusal('EAGAIN') : new WouldBlock();
    await this.receiver.explainSilence();
    throw new Refusal('ETIMEDOUT');
  }
}

function show(file: VideoFile, readiness: Readiness): void {
  if (file.shown) return;
  file.shown = readiness;
  file.socket?.write(readiness);
}
