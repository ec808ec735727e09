import { type Diagnostic, diagnostic, hex } from '@scantwin/diagnostics';

/** The levels on SDI at each rising edge of SCLK while the enable is active, as `0` and `1`, first bit first. */
export type Frame = string;

/** A command is the last bits of a frame: a read flag, a device address, a register address and a data byte. */
export interface SerialFormat {
  readonly deviceBits: number;
  readonly addressBits: number;
  /** The edge of SCLK on which SDO changes. */
  readonly sdoEdge: 'rising' | 'falling';
  readonly section: string;
  /** The port's diagnostics that rest on a ruling that the datasheet does not state, and that ruling. */
  readonly assumed?: Readonly<Partial<Record<Diagnostic['code'], string>>>;
}

export interface PortCommand {
  readonly read: boolean;
  readonly device: number;
  readonly address: number;
  readonly data: number;
}

export interface PortConditions {
  readonly minimumClocks: number;
  readonly device: number;
  /** Whether a write, too, leaves its register's contents for the next frame to shift out. */
  readonly echoesWrites: boolean;
  /** SDO floats, whatever is staged. */
  readonly isSdoOff?: boolean;
}

export interface PortState {
  /** The byte that the next frame shifts out, or null if SDO will float. */
  readonly staged: number | null;
  readonly stagedByRead: boolean;
}

export interface PortAnswer {
  readonly sdi: Frame;
  /** The level on SDO after each rising edge: `0`, `1` or `z`. */
  readonly sdo: string;
  /** What an SPI mode 0 host samples, just before each rising edge. A floating line reads as 0. */
  readonly miso: string;
}

export const idlePort: PortState = { staged: null, stagedByRead: false };

const DATA_BITS = 8;
/** What hosts put in the data bits of a read, which the chip ignores. */
const FILLER_BYTES = [0x00, 0xff, 0x55, 0xaa];
const commandBits = (format: SerialFormat): number => 1 + format.deviceBits + format.addressBits + DATA_BITS;

/** Making a string of bits costs more than all the rest of a frame, so a few thousand strings are cached. */
function remembered(
  make: (value: number, clocks: number) => string,
): (value: number, clocks: number) => string {
  const made = new Map<number, string>();
  return (value, clocks) => {
    const key = value * 8192 + clocks;
    let bits = made.get(key);
    if (made.size > 4096) made.clear();
    if (bits === undefined) {
      bits = make(value, clocks);
      made.set(key, bits);
    }
    return bits;
  };
}

const FLOATING = 256;
const binary = remembered((value, bits) => value.toString(2).padStart(bits, '0'));
const shiftedOut = (before: string, rest: string): ReturnType<typeof remembered> =>
  remembered((byte, clocks) =>
    (byte === FLOATING ? '' : before + binary(byte, DATA_BITS)).padEnd(clocks, rest).slice(0, clocks),
  );
const sdoOf = shiftedOut('', 'z');
const misoOf = { falling: shiftedOut('', '0'), rising: shiftedOut('0', '0') };

/** A floating bit reads as 0. */
function valueOfBits(bits: string, from: number, to: number): number {
  let value = 0;
  for (let n = from; n < to; n++) value = (value << 1) | Number(bits[n] === '1');
  return value;
}

export function encodeFrame(format: SerialFormat, command: PortCommand, clocks = 0): Frame {
  const { read, device, address, data } = command;
  const head = (((Number(read) << format.deviceBits) | device) << format.addressBits) | address;
  const word = (head << DATA_BITS) | data;
  return binary(word, Math.max(clocks, commandBits(format)));
}

export function decodeFrame(format: SerialFormat, frame: Frame): PortCommand | undefined {
  const bits = commandBits(format);
  if (frame.length < bits) return undefined;
  const word = valueOfBits(frame, frame.length - bits, frame.length);
  return {
    read: word >> (bits - 1) === 1,
    device: (word >> (DATA_BITS + format.addressBits)) & ((1 << format.deviceBits) - 1),
    address: (word >> DATA_BITS) & ((1 << format.addressBits) - 1),
    data: word & 0xff,
  };
}

/** The register contents in an answer, for a host that samples SDO while it is stable. */
export const readBack = ({ sdo }: Pick<PortAnswer, 'sdo'>): number =>
  valueOfBits(sdo, 0, Math.min(DATA_BITS, sdo.length));

/** Clocks one frame through the port. `command` is set if the chip takes the frame as meant for it. */
export function shiftFrame(
  format: SerialFormat,
  conditions: PortConditions,
  state: PortState,
  sdi: Frame,
): { answer: PortAnswer; command?: PortCommand; isForAnother?: boolean; diagnostics: Diagnostic[] } {
  const byte = conditions.isSdoOff ? FLOATING : (state.staged ?? FLOATING);
  const answer = { sdi, sdo: sdoOf(byte, sdi.length), miso: misoOf[format.sdoEdge](byte, sdi.length) };
  const { section } = format;

  const command = sdi.length >= conditions.minimumClocks ? decodeFrame(format, sdi) : undefined;
  if (!command) {
    const message = `a frame of ${sdi.length} clocks was ignored: the port now needs ${conditions.minimumClocks} or more`;
    const advice =
      state.stagedByRead && sdi.length <= DATA_BITS + 1
        ? 'Collect read data with a whole frame, such as the same read again; a byte-long read-back is no valid transaction'
        : 'Pad the frame with leading zeros';
    return { answer, diagnostics: [diagnostic('short-frame', message, { section, advice })] };
  }
  const diagnostics: Diagnostic[] = [];
  if (command.read && !FILLER_BYTES.includes(command.data)) {
    const message = `a frame with the read flag set, for address ${hex(command.address)}, carries the data ${hex(command.data)}, which is not written`;
    diagnostics.push(
      diagnostic('read-with-data', message, {
        section,
        advice: 'If it was meant as a write, clear the read flag, its first bit',
      }),
    );
  }
  if (command.device !== conditions.device) {
    const message = `a frame for device ${command.device} was ignored: this chip is device ${conditions.device}`;
    diagnostics.push(
      diagnostic('other-device', message, {
        section,
        advice: 'Check the device address, and the CE pin if the chip has one',
      }),
    );
    return { answer, isForAnother: true, diagnostics };
  }
  if (command.read && conditions.isSdoOff) {
    const message = `the serial output is off, so the read of ${hex(command.address)} gets no answer`;
    diagnostics.push(diagnostic('output-disabled', message, { section, advice: 'Enable it before reading' }));
  }
  if (state.stagedByRead && !sdi.includes('1')) {
    const message = 'the all-zero word that collected the read data is itself a write of 0 to address 0x00';
    diagnostics.push(
      diagnostic('dummy-write', message, { section, advice: 'Repeat the read as the dummy word' }),
    );
  }
  return { answer, command, diagnostics };
}
