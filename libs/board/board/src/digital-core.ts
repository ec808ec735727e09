import {
  type Chip,
  chipNamed,
  type Control,
  type Decoder,
  type HostChange,
  type InputPin,
} from '@scantwin/chips';
import {
  type Diagnostic,
  diagnostic,
  DiagnosticLog,
  hex,
  InputError,
  unknownName,
} from '@scantwin/diagnostics';
import {
  encodeFrame,
  type FieldEffect,
  type Frame,
  idlePort,
  type PortAnswer,
  readBack,
  RegisterFile,
  shiftFrame,
} from '@scantwin/registers';
import type { Level } from '@scantwin/timing';
import { checkRange, LIMITS } from './actions';
import type { BoardInfo } from './board';
import { type BoardState, hasSameConditions, isSettling, setupOf } from './state';
import { partialWrites, unwrittenBaseline } from './write-history';

/** The part of a board that takes no time: the serial port, the registers, the pins and the clock input. */
export class DigitalCore {
  readonly chip: Chip;
  readonly file: RegisterFile;
  readonly log = new DiagnosticLog();
  private readonly resetPins: readonly [string, InputPin][];
  private decoded: { decoder: Decoder; state: BoardState } | undefined;

  constructor(
    private readonly info: BoardInfo,
    private readonly state: BoardState,
  ) {
    this.chip = chipNamed(info.chip);
    this.file = new RegisterFile(this.chip.table, state.registers);
    this.resetPins = Object.entries(this.chip.pins).filter(([, pin]) => pin.action === 'reset');
  }

  get decoder(): Decoder {
    // A decoder reads the registers afresh, so it serves until the conditions change.
    if (!this.decoded || !hasSameConditions(this.decoded.state, this.state)) {
      const decoder = this.chip.decode(this.state.registers, setupOf(this.info, this.state).conditions);
      this.decoded = { decoder, state: { ...this.state } };
    }
    return this.decoded.decoder;
  }

  /** Set while a reset pin is active. */
  get heldInReset(): Diagnostic | undefined {
    const held = this.resetPins.find(([name, pin]) => this.state.pins[name] !== pin.rest);
    return (
      held &&
      diagnostic('held-in-reset', `the ${held[0]} pin holds the chip in reset`, {
        advice: `Return it to ${held[1].rest}`,
      })
    );
  }

  /** What the host has left unwritten. */
  historyDiagnostics(): Diagnostic[] {
    const { chip, file, state } = this;
    return [
      ...(chip.powerUpRegisters ? unwrittenBaseline(chip.table, state.written, chip.serial.section) : []),
      ...partialWrites(file, state.written),
    ];
  }

  /** What is wrong with the registers as they stand. */
  setupDiagnostics(withSensor: boolean): Diagnostic[] {
    return [...this.historyDiagnostics(), ...this.decoder.rules(withSensor)];
  }

  frame(sdi: Frame, samplesMode0 = false): PortAnswer {
    if (!/^[01]+$/.test(sdi) || sdi.length > LIMITS.frameBits)
      throw new InputError(`a frame is 1 to ${LIMITS.frameBits} bits, each 0 or 1`);
    return this.shift(sdi, this.decoder.control(), samplesMode0);
  }

  protected shift(sdi: Frame, control: Control, samplesMode0: boolean): PortAnswer {
    const { state, chip } = this;
    state.frames++;
    const fault = this.heldInReset ?? control.portFault;
    const { answer, command, isForAnother, diagnostics } = shiftFrame(
      chip.serial,
      control.port,
      fault ? idlePort : state.port,
      sdi,
    );
    if (fault) {
      this.report(fault);
      return answer;
    }
    this.report(...diagnostics);
    if (samplesMode0) this.report(...this.lateReadBack(answer));
    if (isForAnother) state.port = idlePort;
    if (!command) return answer;
    if (chip.settling && isSettling(state)) {
      const message = `a frame came within ${1e3 * chip.settling.seconds} ms of a software reset or of the clock starting or stopping`;
      this.report(
        diagnostic('not-settled', message, {
          section: chip.settling.section,
          advice: 'Wait first. The model takes the frame, and a real chip may not',
        }),
      );
    }

    const { pageAddress } = chip.table;
    const address = (pageAddress === undefined ? 0 : this.file.read(pageAddress) << 8) | command.address;
    if (!command.read) this.write(address, command.data, control);
    const { echoesWrites } = (control.echoFollowsRegister ? this.decoder.control() : control).port;
    state.port =
      command.read || echoesWrites
        ? { staged: this.contents(address, control), stagedByRead: command.read }
        : idlePort;
    return answer;
  }

  /** Frames that the port takes as it stands: the right device address, and enough clocks. */
  access(
    page: number | undefined,
    address: number,
    value?: number,
  ): { frames: PortAnswer[]; value?: number } {
    const { serial, table } = this.chip;
    checkRange('the address', address, 0, 2 ** serial.addressBits - 1);
    if (value !== undefined) checkRange('the value', value, 0, 255);
    if (page !== undefined) {
      if (table.pageAddress === undefined) throw new InputError(`the ${this.chip.name} has no pages`);
      checkRange('the page', page, 0, 255);
    }
    const send = (at: number, data?: number): PortAnswer => {
      const control = this.decoder.control();
      const { device, minimumClocks } = control.port;
      return this.shift(
        encodeFrame(
          serial,
          { read: data === undefined, device, address: at, data: data ?? 0 },
          minimumClocks,
        ),
        control,
        false,
      );
    };
    const frames =
      page === undefined || address === table.pageAddress ? [] : [send(table.pageAddress as number, page)];
    frames.push(send(address, value));
    if (value !== undefined) return { frames };
    // The data comes out during the next frame, and the same read again does no harm.
    const collector = send(address);
    return { frames: [...frames, collector], value: readBack(collector) };
  }

  setPin(given: string, level: Level): void {
    const [name, pin] = this.pinNamed(given);
    if (level === 'z' && !pin.isThreeState) level = pin.rest;
    const inactive = this.inactiveLevel(name);
    const wasInactive = this.state.pins[name] === inactive;
    this.state.pins = { ...this.state.pins, [name]: level };
    if (!wasInactive || level === inactive) return;
    const isStarted = this.decoder.control().isStarted;
    if (pin.action === 'reset') {
      const { cursor, hostLinePixels } = this.state;
      this.resetRegisters();
      if (pin.sparesHostTiming && hostLinePixels > 0) this.state.cursor = cursor;
      this.state.port = idlePort;
      this.remember('reset');
    } else if (pin.action === 'trigger-line') {
      this.state.isTriggered ||= isStarted;
    } else if (pin.action && !isStarted) {
      this.report(
        diagnostic('calibration-waiting', `the ${name} pin does nothing while the chip is stopped`, {
          advice: 'Start the chip first',
        }),
      );
    } else if (pin.action) {
      this.file.setCode(pin.action.sets, 1);
      this.apply({ kind: 'restart-loops' });
    }
  }

  pulse(given: string): void {
    const [name] = this.pinNamed(given);
    const inactive = this.inactiveLevel(name);
    for (const level of [inactive, inactive === 1 ? 0 : 1, inactive] as const) this.setPin(name, level);
  }

  setClock(hz: number): void {
    if (hz !== 0) checkRange('the clock, in Hz,', hz, 1, LIMITS.clockHz, 'real');
    if ((hz === 0) !== (this.state.clockHz === 0)) this.unsettle();
    const isNew = hz !== this.state.clockHz;
    this.state.clockHz = hz;
    if (isNew) this.remember('clock');
    const { decoder } = this;
    if (decoder.control().isStarted)
      this.log.add(...decoder.rules(false).filter(({ code }) => code === 'clock-range'));
  }

  private pinNamed(given: string): [string, InputPin] {
    const found = Object.entries(this.chip.pins).find(([name]) => name === given.toUpperCase());
    if (!found) throw unknownName('pin', given, Object.keys(this.chip.pins));
    return found;
  }

  private inactiveLevel(name: string): Level {
    return this.decoder.control().inactiveLevels?.[name] ?? this.chip.pins[name].rest;
  }

  private write(address: number, value: number, control: Control): void {
    const before = this.decoder.latchedAfter && this.state.registers.slice();
    const { effects, diagnostics } = this.file.write(address, value, control);
    const byte = this.chip.table.at(address);
    const wasRefused = diagnostics.some(({ code }) => code === 'locked-write');
    if (byte && !wasRefused) this.state.written[byte.index] = 1;
    this.report(...diagnostics);
    for (const effect of effects) this.apply(effect);
    if (before) this.remember('write', { address, value, before });
    if (!control.isStarted && this.decoder.control().isStarted) {
      this.restartScan();
      this.report(...this.setupDiagnostics(false));
    }
  }

  /** Lets the chip note what the host has just done. */
  remember(kind: HostChange['kind'], write?: HostChange['write']): void {
    const { state } = this;
    const kept = this.decoder.latchedAfter?.({ kind, write, cursor: state.cursor });
    if (kept) state.latched = { ...state.latched, ...kept };
  }

  private contents(address: number, control: Control): number {
    if (this.chip.table.at(address)?.parts.some(({ field }) => field.access === 'read-only')) {
      for (const [field, code] of Object.entries(control.status())) this.file.setCode(field, code);
    }
    return this.file.read(address);
  }

  private apply(effect: FieldEffect): void {
    const { state, chip } = this;
    switch (effect.kind) {
      case 'reset-registers':
        this.resetRegisters();
        return this.unsettle();
      case 'reset-machines':
        for (const field of chip.table.fields)
          if (field.effect?.kind === 'restart-loops') this.file.setCode(field.name, 0);
        state.loops = {};
        this.restartScan();
        return this.unsettle();
      case 'restart-loops':
        state.loops = {};
        if (this.decoder.control().isStarted)
          return this.report(...this.decoder.rules(false).filter(({ code }) => code === 'calibration-setup'));
        return this.report(
          diagnostic(
            'calibration-waiting',
            'a calibration was asked for while the chip is stopped, and waits for it to start',
            { advice: 'Start the chip, let its input settle, and calibrate then' },
          ),
        );
      case 'latch':
        state.latched = {
          ...state.latched,
          ...Object.fromEntries(effect.fields.map((field) => [field, this.file.code(field)])),
        };
    }
  }

  private resetRegisters(): void {
    this.file.reset();
    this.state.written.fill(0);
    this.state.latched = {};
    this.state.loops = {};
    this.restartScan();
  }

  private restartScan(): void {
    const { state } = this;
    state.cursor = { ...state.cursor, scanLine: 0, scanPixel: 0 };
    state.nextLineSeconds = state.seconds;
    state.isTriggered = false;
  }

  private unsettle(): void {
    this.state.settledSeconds = this.state.seconds + (this.chip.settling?.seconds ?? 0);
  }

  private lateReadBack(answer: PortAnswer): Diagnostic[] {
    const [sent, sampled] = [readBack(answer), readBack({ sdo: answer.miso })];
    if (!this.state.port.stagedByRead || sent === sampled) return [];
    const message = `SDO changes on the rising edge, so a mode 0 host reads ${hex(sampled)} where the chip sent ${hex(sent)}`;
    const advice = 'Sample on the falling edge, or take bits 2 to 9 of what comes back';
    return [diagnostic('late-read-back', message, { section: this.chip.serial.section, advice })];
  }

  private report(...diagnostics: Diagnostic[]): void {
    for (const entry of diagnostics) this.log.add({ ...entry, frame: this.state.frames });
  }
}
