import { ioctlCommand } from '../driver';
import type { FrameSize } from './receiver';

// linux/videodev2.h, on a 64-bit machine.

const command = (way: 'r' | 'w' | 'rw', number: number, size: number): number =>
  ioctlCommand(way, 0x56, number, size);

export const Command = {
  capabilities: command('r', 0, 104),
  listFormats: command('rw', 2, 64),
  getFormat: command('rw', 4, 208),
  setFormat: command('rw', 5, 208),
  tryFormat: command('rw', 64, 208),
  requestBuffers: command('rw', 8, 20),
  queryBuffer: command('rw', 9, 88),
  queue: command('rw', 15, 88),
  dequeue: command('rw', 17, 88),
  streamOn: command('w', 18, 4),
  streamOff: command('w', 19, 4),
  getParameters: command('rw', 21, 204),
  setParameters: command('rw', 22, 204),
  listInputs: command('rw', 26, 80),
  getInput: command('r', 38, 4),
  setInput: command('rw', 39, 4),
  getPriority: command('r', 67, 4),
  setPriority: command('w', 68, 4),
} as const;

export const VIDEO_CAPTURE = 1;
export const MEMORY_MMAP = 1;
const Y16 = Buffer.from('Y16 ').readUInt32LE();
export const BufferFlag = { mapped: 0x1, queued: 0x2, monotonicTime: 0x2000 } as const;
export const Priority = { background: 1, interactive: 2, record: 3 } as const;
/** The calls that the kernel refuses to a file while another has a higher priority. */
export const NEED_PRIORITY: readonly number[] = [
  Command.setFormat,
  Command.requestBuffers,
  Command.streamOn,
  Command.streamOff,
  Command.setParameters,
  Command.setInput,
  Command.setPriority,
];

const FIELD_NONE = 1;
const COLORSPACE_RAW = 11;
/** `V4L2_PIX_FMT_PRIV_MAGIC`. */
const EXTENDED_FIELDS_ARE_VALID = 0xfeedcafe;
const INPUT_CAMERA = 2;
const INPUT_NO_SIGNAL = 0x2;
/** They can be mapped, and can be freed while they are. */
const BUFFER_CAPABILITIES = 0x1 | 0x10;
/** Capture, the extended pixel format, read and streaming. */
const DEVICE_CAPABILITIES = 0x1 | 0x200000 | 0x1000000 | 0x4000000;
const HAS_DEVICE_CAPABILITIES = 0x80000000;
const KERNEL_6_1 = 0x060100;

export const frameBytes = ({ width, height }: FrameSize): number => 2 * width * height;

/** A structure of zeros, but for 32-bit fields and text at these offsets. */
function structure(size: number, fields: Readonly<Record<number, number | string>>): Buffer {
  const bytes = Buffer.alloc(size);
  for (const [offset, value] of Object.entries(fields)) {
    if (typeof value === 'string') bytes.write(value, Number(offset));
    else bytes.writeUInt32LE(value, Number(offset));
  }
  return bytes;
}

export const capabilities = (card: string): Buffer =>
  structure(104, {
    0: 'scantwin',
    16: card,
    48: 'platform:scantwin',
    80: KERNEL_6_1,
    84: DEVICE_CAPABILITIES + HAS_DEVICE_CAPABILITIES,
    88: DEVICE_CAPABILITIES,
  });

export const formatDescription = (): Buffer =>
  structure(64, { 4: VIDEO_CAPTURE, 12: '16-bit Greyscale', 44: Y16 });

export const format = (size: FrameSize): Buffer =>
  structure(208, {
    0: VIDEO_CAPTURE,
    8: size.width,
    12: size.height,
    16: Y16,
    20: FIELD_NONE,
    24: 2 * size.width,
    28: frameBytes(size),
    32: COLORSPACE_RAW,
    36: EXTENDED_FIELDS_ARE_VALID,
  });

export const input = (isSilent: boolean): Buffer =>
  structure(80, { 4: 'link', 36: INPUT_CAMERA, 56: isSilent ? INPUT_NO_SIGNAL : 0 });

export const parameters = (frameSeconds: number): Buffer =>
  structure(204, {
    0: VIDEO_CAPTURE,
    12: Math.min(Math.ceil(frameSeconds * 1e6), 2 ** 31 - 1),
    16: 1e6,
    24: 1,
  });

export const grantedBuffers = (count: number): Buffer =>
  structure(20, { 0: count, 4: VIDEO_CAPTURE, 8: MEMORY_MMAP, 12: BUFFER_CAPABILITIES });

export interface BufferInfo {
  readonly index: number;
  readonly offset: number;
  readonly length: number;
  readonly flags: number;
  /** Set if it holds a frame. */
  readonly filled?: { readonly sequence: number; readonly microseconds: number };
}

export const buffer = ({ index, offset, length, flags, filled }: BufferInfo): Buffer =>
  structure(88, {
    0: index,
    4: VIDEO_CAPTURE,
    12: flags | BufferFlag.monotonicTime,
    16: FIELD_NONE,
    60: MEMORY_MMAP,
    64: offset,
    72: length,
    8: filled ? length : 0,
    24: Math.floor((filled?.microseconds ?? 0) / 1e6),
    32: Math.floor((filled?.microseconds ?? 0) % 1e6),
    56: filled?.sequence ?? 0,
  });
