import type { Control } from '@scantwin/chips';
import { diagnostic, InputError, unknownName } from '@scantwin/diagnostics';
import { type ArmedFault, checkFault, describeFault, type Fault } from '@scantwin/faults';
import { RandomSource } from '@scantwin/kernels';
import type { Frame, PortAnswer } from '@scantwin/registers';
import type { BoardInfo } from './board';
import { DigitalCore } from './digital-core';
import type { BoardState } from './state';

const MAX_FAULTS = 256;

const isSerial = ({ fault }: ArmedFault): boolean => fault.kind === 'corrupt-frame';
const endOf = ({ fault, from }: ArmedFault): number => from + (fault.lasts ?? Infinity);

/** A digital core, and the faults that are waiting to strike its board. */
export class FaultyCore extends DigitalCore {
  constructor(
    private readonly board: BoardInfo,
    private readonly boardState: BoardState,
  ) {
    super(board, boardState);
  }

  arm(given: Fault): void {
    const { boardState: state, chip } = this;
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

  /** Starts and ends faults as the board's line count says. Returns how many lines can pass before the next change. */
  fireDueFaults(): number {
    const { boardState: state } = this;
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

  protected override shift(sdi: Frame, control: Control, samplesMode0: boolean): PortAnswer {
    const { boardState: state } = this;
    let bits = sdi;
    if (state.faults.length === 0) return super.shift(bits, control, samplesMode0);
    state.faults = state.faults.flatMap((armed) => {
      if (armed.fault.kind !== 'corrupt-frame' || armed.from > state.frames) return [armed];
      const place = bits.length - 1 - ((armed.fault.bit ?? this.random(armed, state.frames)) % bits.length);
      bits = bits.slice(0, place) + (bits[place] === '0' ? '1' : '0') + bits.slice(place + 1);
      const fired = this.fire(armed, { frame: state.frames + 1 });
      return endOf(armed) > state.frames + 1 ? [fired] : [];
    });
    return super.shift(bits, control, samplesMode0);
  }

  private fire(armed: ArmedFault, place: { line: number } | { frame: number }): BoardState['faults'][number] {
    const register = this.upset(armed);
    this.log.add(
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
    const { table } = this.chip;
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
    this.file.bytes[byte.index] ^= 1 << bit;
    return { name: byte.name, what: `bit ${bit} of ${byte.name} (${table.label(byte.address)}) flipped` };
  }

  private random({ serial }: ArmedFault, index: number): number {
    return new RandomSource(this.board.seed, `fault ${serial}`).bits(index) >>> 0;
  }
}
