import { constants } from 'node:fs';
import type { Server, Socket } from 'node:net';
import path from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@scantwin/diagnostics';
import { listen } from '../program';
import { type Answer, ioctlSize, type OpenFile, Refusal, WouldBlock } from './driver';

// The other end of c/shim/wire.c, which has the same numbers.

export const Device = { spi: 1, gpio: 2, video: 3, gpioLines: 4 } as const;
const Operation = { open: 0, read: 1, write: 2, ioctl: 3, timedOut: 4, map: 5 } as const;
const HEAD_BYTES = 20;
const ACCESS_MODE = 3;
const RETRY_MS = 20;

interface Request {
  readonly operation: number;
  readonly id: number;
  readonly argument: number;
  readonly flags: number;
  readonly bytes: Buffer;
}

interface Reply extends Omit<Answer, 'opened'> {
  readonly device?: number;
  readonly id?: number;
}

export interface Drivers {
  open(device: number): OpenFile;
  /** Runs one call, while no other runs. */
  inTurn<Result>(call: () => Promise<Result>): Promise<Result>;
}

function decode(bytes: Buffer): Request | undefined {
  if (bytes.length < HEAD_BYTES) return undefined;
  const [operation, id, argument, flags, length] = [0, 4, 8, 12, 16].map((at) => bytes.readUInt32LE(at));
  if (bytes.length < HEAD_BYTES + length) return undefined;
  return { operation, id, argument, flags, bytes: bytes.subarray(HEAD_BYTES) };
}

function encode({ result = 0, device = 0, id = 0, bytes = Buffer.alloc(0) }: Reply): Buffer {
  return Buffer.concat([Buffer.from(Int32Array.of(result, device, id, bytes.length).buffer), bytes]);
}

function errnoOf(error: unknown): number {
  if (error instanceof Refusal) return error.errno;
  console.error(`error: ${messageOf(error)}`);
  return new Refusal('EIO').errno;
}

/** Keeps the table of open files, and hands each of the shim's requests to its file. */
export class Wire {
  private readonly files = new Map<number, { file: OpenFile; access: number; socket?: Socket }>();
  private readonly servers = new Set<Server>();
  private lastId = 0;

  constructor(
    private readonly folder: string,
    private readonly drivers: Drivers,
  ) {}

  async start(): Promise<void> {
    this.servers.add(await listen(path.join(this.folder, 'requests'), (socket) => this.serve(socket)));
  }

  /** Closes what is still open, once the calls under way have ended. */
  async stop(): Promise<void> {
    await nextTurn();
    for (const server of this.servers) server.close();
    for (const id of [...this.files.keys()]) await this.release(id);
  }

  private serve(socket: Socket): void {
    let received = Buffer.alloc(0);
    socket.on('end', () => decode(received) ?? socket.destroy());
    socket.on('data', (chunk: Buffer) => {
      received = Buffer.concat([received, chunk]);
      const request = decode(received);
      if (request) void this.reply(request, socket).then((reply) => socket.end(encode(reply)));
    });
  }

  private async reply(request: Request, socket: Socket): Promise<Reply> {
    // A file that the program closed before this call is released first.
    await nextTurn();
    for (;;) {
      try {
        return await this.drivers.inTurn(() => this.call(request));
      } catch (error) {
        if (!(error instanceof WouldBlock)) return { result: -errnoOf(error) };
        await sleep(RETRY_MS);
        // The shim closes its direction when a signal interrupts the call.
        if (socket.readableEnded || socket.destroyed) return { result: -new Refusal('EINTR').errno };
      }
    }
  }

  private async call({ operation, id, argument, flags, bytes }: Request): Promise<Reply> {
    if (operation === Operation.open)
      return this.add(argument, this.drivers.open(argument), flags & ACCESS_MODE);
    const { file, access } = this.files.get(id) ?? {};
    if (!file) throw new Refusal('ENODEV');
    file.beforeCall?.();
    const isNonBlocking = (flags & constants.O_NONBLOCK) !== 0;
    switch (operation) {
      case Operation.read:
        if (access === constants.O_WRONLY || !file.read) throw new Refusal('EBADF');
        return file.read(argument, isNonBlocking);
      case Operation.write:
        if (access === constants.O_RDONLY || !file.write) throw new Refusal('EBADF');
        return file.write(bytes);
      case Operation.ioctl: {
        const given = bytes.length > 0 ? bytes : Buffer.alloc(ioctlSize(argument));
        const { opened, ...answer } = (await file.ioctl(argument, given, isNonBlocking)) ?? {};
        return {
          bytes: given,
          ...answer,
          ...(opened && (await this.add(Device.gpioLines, opened, constants.O_RDONLY))),
        };
      }
      case Operation.map: {
        const isWritable = argument !== 0;
        if (access === constants.O_WRONLY || (isWritable && access === constants.O_RDONLY))
          throw new Refusal('EACCES');
        const [offset, length, pageBytes] = [0, 8, 16].map((at) => Number(bytes.readBigUInt64LE(at)));
        file.map?.(offset, length, pageBytes);
        return {};
      }
      default:
        await file.timedOut?.();
        return {};
    }
  }

  /** The program connects to a socket whose name says which file it is. */
  private async add(device: number, file: OpenFile, access: number): Promise<Reply> {
    const id = ++this.lastId;
    this.files.set(id, { file, access });
    const server = await listen(path.join(this.folder, `f${device}.${id}`), (socket) => {
      server.close();
      this.servers.delete(server);
      this.files.set(id, { file, access, socket });
      // Only a write that got past the shim comes this way, as from a static program that inherited the descriptor.
      socket.on(
        'data',
        (bytes: Buffer) => void this.drivers.inTurn(async () => file.write?.(bytes)).catch(errnoOf),
      );
      for (const event of ['end', 'error']) socket.once(event, () => void this.release(id));
      socket.write('+');
      file.attach?.(socket);
    });
    this.servers.add(server);
    return { device, id };
  }

  private async release(id: number): Promise<void> {
    await this.drivers
      .inTurn(async () => {
        const open = this.files.get(id);
        this.files.delete(id);
        await open?.file.release?.();
        open?.socket?.destroy();
      })
      .catch(errnoOf);
  }
}
