import type { Control } from '@scantwin/chips';
import { type Diagnostic, diagnostic, hex, InputError } from '@scantwin/diagnostics';
import {
  encodeFrame,
  type Frame,
  idlePort,
  type PortAnswer,
  type PortCommand,
  readBack,
  RegisterFile,
  shiftFrame,
} from '@scantwin/registers';
import { checkRange, LIMITS } from './actions';
import { noteHostGains, noteInterruption, runUnderWay } from './calibration-watch';
import type { DigitalCore } from './digital-core';
import { applyEffect, restartScan } from './effects';
import type { FaultSchedule } from './fault-schedule';
import { isSettling } from './state';

/** Takes serial frames to the chip's registers, and brings its answers back. */
export class SerialBus {
  constructor(
    private readonly core: DigitalCore,
    private readonly faults: FaultSchedule,
  ) {}

  frame(sdi: Frame, samplesMode0 = false): PortAnswer {
    if (!/^[01]+$/.test(sdi) || sdi.length > LIMITS.frameBits)
      throw new InputError(`a frame is 1 to ${LIMITS.frameBits} bits, each 0 or 1`);
    return this.shift(sdi, this.core.decoder.control(), samplesMode0);
  }

  private shift(sent: Frame, control: Control, samplesMode0: boolean): PortAnswer {
    const sdi = this.faults.corrupt(sent);
    const { state, chip } = this.core;
    state.frames++;
    const fault = this.core.heldInReset ?? control.portFault;
    const { answer, command, isForAnother, diagnostics } = shiftFrame(
      chip.serial,
      control.port,
      fault ? idlePort : state.port,
      sdi,
    );
    if (fault) {
      this.core.report(fault);
      return answer;
    }
    // A read whose data is in the register already has lost nothing, even if it was meant as a write.
    const isHarmless = command?.read && this.core.file.read(this.pagedAddress(command)) === command.data;
    this.reportOfPort(diagnostics.filter(({ code }) => !(isHarmless && code === 'read-with-data')));
    if (samplesMode0) this.reportOfPort(this.lateReadBack(answer));
    if (isForAnother) state.port = idlePort;
    if (!command) return answer;
    if (chip.settling && isSettling(state)) {
      const message = `a frame came within ${1e3 * chip.settling.seconds} ms of a software reset or of the clock starting or stopping`;
      this.core.report(
        diagnostic('not-settled', message, {
          section: chip.settling.section,
          advice: 'Wait first. The model takes the frame, and a real chip may not',
        }),
      );
    }

    const address = this.pagedAddress(command);
    if (!command.read) this.write(address, command.data, control);
    const { echoesWrites } = (control.echoFollowsRegister ? this.core.decoder.control() : control).port;
    state.port =
      command.read || echoesWrites
        ? { staged: this.contents(address, control, command.read), stagedByRead: command.read }
        : idlePort;
    return answer;
  }

  /** Frames that the port takes as it stands: the right device address, and enough clocks. `wire` is a shared bus. */
  access(
    page: number | undefined,
    address: number,
    value?: number,
    wire?: (sdi: Frame) => PortAnswer,
  ): { frames: PortAnswer[]; value?: number } {
    const { serial, table } = this.core.chip;
    checkRange('the address', address, 0, 2 ** serial.addressBits - 1);
    if (value !== undefined) checkRange('the value', value, 0, 255);
    if (page !== undefined) {
      if (table.pageAddress === undefined) throw new InputError(`the ${this.core.chip.name} has no pages`);
      checkRange('the page', page, 0, 255);
    }
    const send = (at: number, data?: number): PortAnswer => {
      const control = this.core.decoder.control();
      const { device, minimumClocks } = control.port;
      const command = { read: data === undefined, device, address: at, data: data ?? 0 };
      const sdi = encodeFrame(serial, command, minimumClocks);
      return wire ? wire(sdi) : this.shift(sdi, control, false);
    };
    const frames =
      page === undefined || address === table.pageAddress ? [] : [send(table.pageAddress as number, page)];
    frames.push(send(address, value));
    if (value !== undefined) return { frames };
    // The data comes out during the next frame, and the same read again does no harm.
    const collector = send(address);
    return { frames: [...frames, collector], value: readBack(collector) };
  }

  private write(address: number, value: number, control: Control): void {
    const before = this.core.decoder.latchedAfter && this.core.state.registers.slice();
    const runBefore = runUnderWay(this.core);
    const { effects, diagnostics } = this.core.file.write(address, value, control);
    const run = runBefore ?? (effects.length > 1 ? runUnderWay(this.core) : undefined);
    const byte = this.core.chip.table.at(address);
    const wasRefused = diagnostics.some(({ code }) => code === 'locked-write');
    if (byte && !wasRefused) this.core.state.written[byte.index] = 1;
    this.core.report(...diagnostics);
    for (const effect of effects) applyEffect(this.core, effect);
    if (byte && !wasRefused) noteHostGains(this.core, byte);
    if (run && (control.isStarted || !runUnderWay(this.core))) {
      const reset = effects
        .map(({ kind }) => kind)
        .findLast((kind) => kind === 'reset-registers' || kind === 'reset-machines');
      noteInterruption(this.core, run, reset ?? 'write');
    }
    if (before) this.core.remember('write', { address, value, before });
    if (!control.isStarted && this.core.decoder.control().isStarted) {
      restartScan(this.core);
      this.core.report(...this.core.setupDiagnostics(false));
    }
  }

  private pagedAddress({ address }: PortCommand): number {
    const { pageAddress } = this.core.chip.table;
    return (pageAddress === undefined ? 0 : this.core.file.read(pageAddress) << 8) | address;
  }

  private contents(address: number, control: Control, isRead: boolean): number {
    const { table, bytes } = this.core.file;
    if (!table.at(address)?.parts.some(({ field }) => field.access === 'read-only'))
      return this.core.file.read(address);
    // The registers keep the status as the host last read it, so a write's echo works on a copy.
    const file = isRead ? this.core.file : new RegisterFile(table, bytes.slice());
    for (const [field, code] of Object.entries(control.status())) file.setCode(field, code);
    return file.read(address);
  }

  private reportOfPort(diagnostics: readonly Diagnostic[]): void {
    for (const entry of diagnostics) {
      const assumed = this.core.chip.serial.assumed?.[entry.code];
      this.core.report(assumed ? { ...entry, assumed } : entry);
    }
  }

  private lateReadBack(answer: PortAnswer): Diagnostic[] {
    const [sent, sampled] = [readBack(answer), readBack({ sdo: answer.miso })];
    if (!this.core.state.port.stagedByRead || sent === sampled) return [];
    const message = `SDO changes on the rising edge, so a mode 0 host reads ${hex(sampled)} where the chip sent ${hex(sent)}`;
    const advice = 'Sample on the falling edge, or take bits 2 to 9 of what comes back';
    return [diagnostic('late-read-back', message, { section: this.core.chip.serial.section, advice })];
  }
}
