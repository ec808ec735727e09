import { diagnostic, InputError, unknownName } from '@scantwin/diagnostics';
import { type ArmedFault, checkFault, describeFault, type Fault } from '@scantwin/faults';
import { RandomSource } from '@scantwin/kernels';
import type { Frame } from '@scantwin/registers';
import type { DigitalCore } from './digital-core';
import type { BoardState } from './state';

const MAX_FAULTS = 256;

const isSerial = ({ fault }: ArmedFault): boolean => fault.kind === 'corrupt-frame';
const endOf = ({ fault, from }: ArmedFault): number => from + (fault.lasts ?? Infinity);

/** The faults that are waiting to strike a board, or are at work on it. */
export class FaultSchedule {
  constructor(private readonly core: DigitalCore) {}

  arm(given: Fault): void {
    const { state, chip } = this.core;
    const fault = checkFault(given);
    if (state.faults.length >= MAX_FAULTS) throw new InputError(`a board holds at most ${MAX_FAULTS} faults`);
    const lanes = [
      ...new Set(
        Object.values(chip.wireOrders)
          .flat()
          .filter(({ slots }) => slots.some((slot) => slot >= 0))
          .map(({ name }) => name),
      ),
    ];
    for (const lane of ['lane' in fault && fault.lane, 'other' in fault && fault.other]) {
      if (lane && !lanes.includes(lane.toUpperCase())) throw unknownName('data lane', lane, lanes);
    }
    if (fault.kind === 'register-upset' && fault.register !== undefined) chip.table.find(fault.register);
    const now = fault.kind === 'corrupt-frame' ? state.frames : state.cursor.line;
    state.faults = [
      ...state.faults,
      { fault, from: now + (fault.after ?? 0), serial: state.faultsArmed++, hasFired: false },
    ];
    if (fault.kind === 'register-upset' || fault.kind === 'pll-unlock') this.fireDueFaults();
  }

  /** Ends every fault. From now on, what the registers hold counts as the host's doing. */
  clear(): void {
    const { state } = this.core;
    state.faults = [];
    state.signal = { ...state.signal, corruptedBy: undefined };
  }

  /** Starts and ends faults as the board's line count says. Returns how many lines can pass before the next change. */
  fireDueFaults(): number {
    const { state } = this.core;
    const { line } = state.cursor;
    state.faults = state.faults
      .map((armed) =>
        isSerial(armed) || armed.hasFired || armed.from > line ? armed : this.fire(armed, { line }),
      )
      .filter((armed) => isSerial(armed) || endOf(armed) > line);
    return Math.min(
      ...state.faults
        .filter((armed) => !isSerial(armed))
        .map((armed) => (armed.hasFired ? endOf(armed) : armed.from) - line),
    );
  }

  /** The next frame as it reaches the chip. */
  corrupt(sdi: Frame): Frame {
    const { state } = this.core;
    let bits = sdi;
    if (state.faults.length === 0) return bits;
    state.faults = state.faults.flatMap((armed) => {
      if (armed.fault.kind !== 'corrupt-frame' || armed.from > state.frames) return [armed];
      const place = bits.length - 1 - ((armed.fault.bit ?? this.random(armed, state.frames)) % bits.length);
      bits = bits.slice(0, place) + (bits[place] === '0' ? '1' : '0') + bits.slice(place + 1);
      const fired = this.fire(armed, { frame: state.frames + 1 });
      return endOf(armed) > state.frames + 1 ? [fired] : [];
    });
    return bits;
  }

  private fire(armed: ArmedFault, place: { line: number } | { frame: number }): BoardState['faults'][number] {
    const { state } = this.core;
    const register = this.upset(armed);
    if (register || isSerial(armed)) state.signal = { ...state.signal, corruptedBy: 'upset' };
    this.core.log.add(
      diagnostic(
        'fault-fired',
        `the fault "${describeFault(armed.fault)}" fired${register ? `: ${register.what}` : ''}`,
        { ...place, register: register?.name },
      ),
    );
    return { ...armed, hasFired: true };
  }

  /** A field's name picks one of that field's bits. */
  private upset(armed: ArmedFault): { name: string; what: string } | undefined {
    const { fault } = armed;
    if (fault.kind !== 'register-upset') return undefined;
    const { table } = this.core.chip;
    const target =
      fault.register === undefined
        ? table.bytes[this.random(armed, 0) % table.bytes.length]
        : table.find(fault.register);
    const byte =
      'slices' in target ? table.bytes.find(({ address }) => address === target.slices[0].address) : target;
    if (!byte) return undefined;
    const stored = byte.parts.reduce(
      (bits, { field, mask }) => (!('slices' in target) || field === target ? bits | mask : bits),
      0,
    );
    const candidates = [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => stored & (1 << bit));
    const bit = fault.bit ?? candidates[this.random(armed, 1) % candidates.length] ?? 0;
    this.core.file.bytes[byte.index] ^= 1 << bit;
    return { name: byte.name, what: `bit ${bit} of ${byte.name} (${table.label(byte.address)}) flipped` };
  }

  private random({ serial }: ArmedFault, index: number): number {
    return new RandomSource(this.core.info.seed, `fault ${serial}`).bits(index) >>> 0;
  }
}
