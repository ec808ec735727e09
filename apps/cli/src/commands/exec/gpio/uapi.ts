import { demand, ioctlCommand, Refusal, textAt } from '../driver';

// The two versions of linux/gpio.h. Version 1's flags are turned into version 2's here, and go no further.

const readWrite = (number: number, size: number): number => ioctlCommand('rw', 0xb4, number, size);

export const Command = {
  chipInfo: ioctlCommand('r', 0xb4, 0x01, 68),
  unwatch: readWrite(0x0c, 4),
  lineInfoV1: readWrite(0x02, 72),
  watchV1: readWrite(0x0b, 72),
  linesV1: readWrite(0x03, 364),
  eventsV1: readWrite(0x04, 48),
  getV1: readWrite(0x08, 64),
  setV1: readWrite(0x09, 64),
  configureV1: readWrite(0x0a, 84),
  lineInfo: readWrite(0x05, 256),
  watch: readWrite(0x06, 256),
  lines: readWrite(0x07, 592),
  configure: readWrite(0x0d, 272),
  get: readWrite(0x0e, 16),
  set: readWrite(0x0f, 16),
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
  hardwareTime: 0x1000,
} as const;

export const Change = { requested: 1, released: 2, configured: 3 } as const;
export type Version = 1 | 2;

/** What the descriptor that a request gives can do. One with no `eventBytes` cannot be read. */
export interface RequestKind {
  readonly version: Version;
  readonly commands: readonly number[];
  readonly eventBytes?: number;
}

const EDGE_EVENT_BYTES = { 1: 16, 2: 48 } as const;
export const CHANGE_EVENT_BYTES = { 1: 104, 2: 288 } as const;

const HANDLE_V1: RequestKind = { version: 1, commands: [Command.getV1, Command.setV1, Command.configureV1] };
const EVENTS_V1: RequestKind = { version: 1, commands: [Command.getV1], eventBytes: EDGE_EVENT_BYTES[1] };
const LINES_V2: RequestKind = {
  version: 2,
  commands: [Command.get, Command.set, Command.configure],
  eventBytes: EDGE_EVENT_BYTES[2],
};

/** A `read` gives whole events only, and needs room for one. This is how many bytes the shim may then read. */
export function wholeEventBytes(count: number, eventBytes = Infinity): number {
  demand(count >= eventBytes);
  return count - (count % eventBytes);
}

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
  readonly debounceMicroseconds?: number;
}

export interface LineRequest {
  readonly kind: RequestKind;
  readonly offsets: readonly number[];
  readonly consumer: string;
  readonly configs: readonly LineConfig[];
}

export interface LineInfo {
  readonly offset: number;
  readonly name: string;
  readonly consumer: string;
  readonly flags: number;
  readonly debounceMicroseconds: number;
}

export const bitAt = (bytes: Buffer, offset: number, bit: number): boolean =>
  ((bytes[offset + (bit >> 3)] >> (bit & 7)) & 1) === 1;

const isZero = (bytes: Buffer, from: number, to: number): boolean =>
  bytes.subarray(from, to).every((byte) => byte === 0);

function checked(flags: number): number {
  const [direction, drive, bias] = [
    [Flag.input, Flag.output],
    [Flag.openDrain, Flag.openSource],
    [Flag.pullUp, Flag.pullDown, Flag.noBias],
  ].map((group) => group.filter((flag) => flags & flag).length);
  demand(flags < 2 * Flag.hardwareTime && !(flags & Flag.used));
  if (flags & Flag.hardwareTime) throw new Refusal('EOPNOTSUPP');
  demand(Math.max(direction, drive, bias) <= 1);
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
    const debounceMicroseconds = valueOf(Attribute.debounce)?.readUInt32LE(0);
    demand(debounceMicroseconds === undefined || (flags & Flag.input) !== 0);
    const values = valueOf(Attribute.outputValues);
    return { flags, isActive: values !== undefined && bitAt(values, 0, line), debounceMicroseconds };
  });
}

export function requestOf(command: number, bytes: Buffer): LineRequest {
  if (command === Command.eventsV1) {
    const edges = bytes.readUInt32LE(8);
    demand(edges <= 3);
    const flags = checked(fromV1(bytes.readUInt32LE(4)) | Flag.input | (edges * Flag.rising));
    const consumer = textAt(bytes, 12, NAME_BYTES);
    return {
      kind: EVENTS_V1,
      offsets: [bytes.readUInt32LE(0)],
      consumer,
      configs: [{ flags, isActive: false }],
    };
  }
  const isV1 = command === Command.linesV1;
  const count = bytes.readUInt32LE(isV1 ? 356 : 560);
  demand(count >= 1 && count <= MAX_LINES && (isV1 || isZero(bytes, 568, 588)));
  return {
    kind: isV1 ? HANDLE_V1 : LINES_V2,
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

export function offsetInInfo(version: Version, bytes: Buffer): number {
  demand(version === 1 || isZero(bytes, 240, 256));
  return bytes.readUInt32LE(version === 1 ? 0 : 64);
}

export function lineInfo(
  version: Version,
  { offset, name, consumer, flags, debounceMicroseconds }: LineInfo,
): Buffer {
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
  if (version === 2 && debounceMicroseconds > 0) {
    // The number of attributes, and the first of them.
    bytes.writeUInt32LE(1, 68);
    bytes.writeUInt32LE(Attribute.debounce, 80);
    bytes.writeUInt32LE(debounceMicroseconds, 88);
  }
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
  const fields = version === 1 ? [id] : [id, edge.offset, edge.count, edge.lineCount];
  return event(EDGE_EVENT_BYTES[version], now, ...fields);
}
