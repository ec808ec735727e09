import { ioctlCommand, Refusal, textAt } from '../driver';

// The two versions of linux/gpio.h. Version 1's flags are turned into version 2's here, and go no further.

const command = (number: number, size: number): number => ioctlCommand('rw', 0xb4, number, size);

export const Command = {
  chipInfo: ioctlCommand('r', 0xb4, 0x01, 68),
  unwatch: command(0x0c, 4),
  lineInfoV1: command(0x02, 72),
  watchV1: command(0x0b, 72),
  linesV1: command(0x03, 364),
  eventsV1: command(0x04, 48),
  getV1: command(0x08, 64),
  setV1: command(0x09, 64),
  configureV1: command(0x0a, 84),
  lineInfo: command(0x05, 256),
  watch: command(0x06, 256),
  lines: command(0x07, 592),
  configure: command(0x0d, 272),
  get: command(0x0e, 16),
  set: command(0x0f, 16),
} as const;

export const Flag = {
  used: 0x001,
  activeLow: 0x002,
  input: 0x004,
  output: 0x008,
  rising: 0x010,
  falling: 0x020,
  openDrain: 0x040,
  openSource: 0x080,
  pullUp: 0x100,
  pullDown: 0x200,
  noBias: 0x400,
  realTime: 0x800,
} as const;

export const Change = { requested: 1, released: 2, configured: 3 } as const;
export type Version = 1 | 2;

/** Version 1's flags, lowest bit first. In a line's information, the first says that the line is used. */
const V1_FLAGS = [
  Flag.input,
  Flag.output,
  Flag.activeLow,
  Flag.openDrain,
  Flag.openSource,
  Flag.pullUp,
  Flag.pullDown,
  Flag.noBias,
];
const V1_INFO_FLAGS = [Flag.used, ...V1_FLAGS.slice(1)];
const Attribute = { flags: 1, outputValues: 2, debounce: 3 } as const;
const MAX_LINES = 64;
const MAX_ATTRIBUTES = 10;
const NAME_BYTES = 32;

export interface LineConfig {
  readonly flags: number;
  /** An output's first value. */
  readonly isActive: boolean;
}

export interface LineRequest {
  readonly version: Version;
  readonly offsets: readonly number[];
  readonly consumer: string;
  readonly configs: readonly LineConfig[];
}

export interface LineInfo {
  readonly offset: number;
  readonly name: string;
  readonly consumer: string;
  readonly flags: number;
}

export const bitAt = (bytes: Buffer, offset: number, bit: number): boolean =>
  ((bytes[offset + (bit >> 3)] >> (bit & 7)) & 1) === 1;

function demand(holds: boolean): void {
  if (!holds) throw new Refusal('EINVAL');
}

const isZero = (bytes: Buffer, from: number, to: number): boolean =>
  bytes.subarray(from, to).every((byte) => byte === 0);

function checked(flags: number): number {
  const [direction, drive, bias] = [
    [Flag.input, Flag.output],
    [Flag.openDrain, Flag.openSource],
    [Flag.pullUp, Flag.pullDown, Flag.noBias],
  ].map((group) => group.filter((flag) => flags & flag).length);
  demand(flags < 2 * Flag.realTime && !(flags & Flag.used) && Math.max(direction, drive, bias) <= 1);
  demand(!(flags & (Flag.rising | Flag.falling)) || (flags & Flag.input) !== 0);
  demand(drive === 0 || (flags & Flag.output) !== 0);
  demand(bias === 0 || direction === 1);
  return flags;
}

function fromV1(flags: number): number {
  demand(flags < 2 ** V1_FLAGS.length);
  return V1_FLAGS.reduce<number>((all, flag, bit) => ((flags >> bit) & 1 ? all | flag : all), 0);
}

/** Flags, and then a value for each line. */
export function configsV1(bytes: Buffer, count: number): LineConfig[] {
  const flags = checked(fromV1(bytes.readUInt32LE(0)));
  return Array.from({ length: count }, (_, line) => ({ flags, isActive: bytes[4 + line] !== 0 }));
}

/** A `gpio_v2_line_config`. For each line, the first attribute of a kind that names it counts. */
export function configsV2(bytes: Buffer, count: number): LineConfig[] {
  const attributeCount = bytes.readUInt32LE(8);
  demand(attributeCount <= MAX_ATTRIBUTES && isZero(bytes, 12, 32));
  const attributes = Array.from({ length: attributeCount }, (_, index) => bytes.subarray(32 + 24 * index));
  return Array.from({ length: count }, (_, line) => {
    const valueOf = (id: number): Buffer | undefined =>
      attributes.find((each) => each.readUInt32LE(0) === id && bitAt(each, 16, line))?.subarray(8);
    const flags = checked(Number((valueOf(Attribute.flags) ?? bytes).readBigUInt64LE(0)));
    demand(valueOf(Attribute.debounce) === undefined || (flags & Flag.input) !== 0);
    const values = valueOf(Attribute.outputValues);
    return { flags, isActive: values !== undefined && bitAt(values, 0, line) };
  });
}

export function requestOf(kind: number, bytes: Buffer): LineRequest {
  if (kind === Command.eventsV1) {
    const edges = bytes.readUInt32LE(8);
    demand(edges <= 3);
    const flags = checked(fromV1(bytes.readUInt32LE(4)) | Flag.input | (edges * Flag.rising));
    const consumer = textAt(bytes, 12, NAME_BYTES);
    return { version: 1, offsets: [bytes.readUInt32LE(0)], consumer, configs: [{ flags, isActive: false }] };
  }
  const isV1 = kind === Command.linesV1;
  const count = bytes.readUInt32LE(isV1 ? 356 : 560);
  demand(count >= 1 && count <= MAX_LINES && (isV1 || isZero(bytes, 568, 588)));
  return {
    version: isV1 ? 1 : 2,
    offsets: Array.from({ length: count }, (_, line) => bytes.readUInt32LE(4 * line)),
    consumer: textAt(bytes, isV1 ? 324 : 256, NAME_BYTES),
    configs: isV1 ? configsV1(bytes.subarray(256), count) : configsV2(bytes.subarray(288), count),
  };
}

export function chipInfo(label: string, lines: number): Buffer {
  const bytes = Buffer.alloc(68);
  bytes.write('gpiochip0');
  bytes.write(label, NAME_BYTES);
  bytes.writeUInt32LE(lines, 2 * NAME_BYTES);
  return bytes;
}

export const offsetInInfo = (version: Version, bytes: Buffer): number =>
  bytes.readUInt32LE(version === 1 ? 0 : 64);

export function lineInfo(version: Version, { offset, name, consumer, flags }: LineInfo): Buffer {
  const at =
    version === 1
      ? { size: 72, offset: 0, flags: 4, name: 8 }
      : { size: 256, offset: 64, flags: 72, name: 0 };
  const flagsV1 = V1_INFO_FLAGS.reduce<number>(
    (all, flag, bit) => (flags & flag ? all | (1 << bit) : all),
    0,
  );
  const bytes = Buffer.alloc(at.size);
  bytes.writeUInt32LE(offset, at.offset);
  bytes.writeUInt32LE(version === 1 ? flagsV1 : flags, at.flags);
  bytes.write(name, at.name);
  bytes.write(consumer, at.name + NAME_BYTES, NAME_BYTES - 1);
  return bytes;
}

/** A time stamp, and then 32-bit fields. */
function event(size: number, nanoseconds: bigint, ...fields: number[]): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeBigUInt64LE(nanoseconds);
  fields.forEach((field, index) => bytes.writeUInt32LE(field, 8 + 4 * index));
  return bytes;
}

export const changeEvent = (version: Version, info: LineInfo, change: number): Buffer =>
  Buffer.concat([lineInfo(version, info), event(32, process.hrtime.bigint(), change)]);

export function edgeEvent(
  version: Version,
  edge: { isRising: boolean; isRealTime: boolean; offset: number; count: number; lineCount: number },
): Buffer {
  const id = edge.isRising ? 1 : 2;
  const now = edge.isRealTime ? BigInt(Date.now()) * 1_000_000n : process.hrtime.bigint();
  return version === 1 ? event(16, now, id) : event(48, now, id, edge.offset, edge.count, edge.lineCount);
}
