import { isDeepStrictEqual } from 'node:util';
import type {
  CommandAnswer,
  Convergence,
  LiveBoardView,
  Reading,
  SetupAnswer,
  Statistics,
} from '@scantwin/api-types';
import { type Action, describeBoard, type Input, type Setup } from '@scantwin/board';
import { wholeBoardFile } from '@scantwin/board-file';
import { chipCount, chipNamed, type Preset, presetNamed } from '@scantwin/chips';
import { ConsoleSession } from '@scantwin/console';
import { type Diagnostic, InputError } from '@scantwin/diagnostics';
import { Geometry, parkOnStrip, SerialFirmwarePort, sharedBus, startChip } from '@scantwin/driver';
import { type CapturedLine, Host, observed, Recorder } from '@scantwin/host';
import { type JobSettings, jobSettingsSchema } from '@scantwin/jobs';
import type { PlacedField } from '@scantwin/registers';
import type { SetupFile } from '@scantwin/setup';
import { cTable } from './c-table';
import { CalibrationTrace } from './calibration-trace';
import { fieldsOf, registersOf } from './catalogue';
import { Findings } from './findings';
import { FrameLog } from './frame-log';
import { fileOf, plansOf } from './plans';
import { readingOf } from './reading';
import { statisticsOf } from './statistics';
import type { StoppableBoard } from './stoppable-board';
import { lockOn } from './unlocking';

const select = (chip: number | 'all'): Action => ({ kind: 'select', chip });

/** A board that a person works on. Its record holds what they did, and leaves out the readings. */
export class LiveBoard {
  readonly frameLog: FrameLog;
  private readonly findings = new Findings();
  private readonly recorder: Recorder;
  private readonly session: ConsoleSession;
  private readonly host: Host;
  private readonly probe: Host;
  private readonly firmware: Host;
  private input: Input = { kind: 'white' };
  private selected: number | 'all' = 0;
  private calibration: Convergence = { lines: [], inputs: [], diagnostics: [] };
  private lastLines: readonly CapturedLine[] = [];
  /** No firmware and no set-up has run on it. */
  private isAtPowerUp = true;

  constructor(
    private readonly id: string,
    private readonly board: StoppableBoard,
  ) {
    this.recorder = new Recorder(board.info);
    this.frameLog = new FrameLog(chipNamed(board.info.chip));
    this.session = new ConsoleSession(
      observed(board, this.recorder, this.frameLog, this.findings, {
        performed: (action) => {
          if (action.kind === 'input') this.input = action.input;
          if (action.kind === 'select') this.selected = action.chip;
          if (action.kind === 'restore') this.selected = 0;
        },
      }),
    );
    this.host = this.session.context.host;
    this.probe = new Host(board);
    this.firmware = new Host(
      observed(board, this.frameLog, this.findings, {
        performed: (action) => this.recorder.performed(action),
        // The firmware's lines are looked at for the plot, so a replay need not capture them.
        listened: (lines) => this.recorder.performed({ kind: 'skip', lines }),
      }),
    );
  }

  get view(): LiveBoardView {
    const { chip, preset, seed, ideal, hardware } = this.board.info;
    return {
      id: this.id,
      chip,
      preset,
      seed,
      ideal,
      sensor: hardware.sensor.name,
      bits: this.host.chip.bits,
      chips: chipCount(hardware),
      fields: fieldsOf(this.host.chip),
      registers: registersOf(this.host.chip),
      calibration: this.calibration,
    };
  }

  /** Runs the preset's firmware, up to a calibrated chip. */
  async bringUp(): Promise<void> {
    this.isAtPowerUp = false;
    await startChip(this.firmware, this.firmwarePort(), this.preset);
    await this.calibrate();
  }

  async calibrate(): Promise<Convergence> {
    const { input, selected } = this;
    const port = this.firmwarePort();
    const watcher = new CalibrationTrace(port.hardware);
    port.watcher = watcher;
    const setups = await this.inspect();
    const halt = plansOf(setups, 0).halts.at(0);
    if (halt) throw new InputError(`a calibration needs lines, and none come: ${halt.message}`);
    [port, ...port.slaves].forEach((each, position) => each.adopt(setups[position]));
    try {
      await this.preset.calibrate(port);
    } finally {
      await this.host.input(input);
      if (selected !== 0) await this.host.selectChip(selected);
    }
    this.calibration = { ...watcher.trace, diagnostics: this.takeDiagnostics() };
    return this.calibration;
  }

  /** One line of the console. The session has no way to find files, so it refuses to name one. */
  async command(line: string, signal: AbortSignal): Promise<CommandAnswer> {
    const answer = await this.board.until(signal, () => this.session.execute(line, 1));
    if (!answer) throw new InputError('there is no command in the line');
    if (!answer.ok) throw new InputError(answer.error.replace(/^line 1: /, ''));
    return { value: answer.value, diagnostics: answer.diagnostics };
  }

  /** If a line cannot be carried out, those before it stand. */
  async load(setup: SetupFile, signal: AbortSignal): Promise<SetupAnswer> {
    if (this.isAtPowerUp && !setup.movesCarriage) await parkOnStrip(this.host);
    this.isAtPowerUp = false;
    await this.board.until(signal, () => setup.apply(this.host, signal));
    const diagnostics = this.host
      .takeDiagnostics()
      .map((entry) => ({ ...entry, fileLine: setup.lineOf(entry) }));
    return { form: setup.form, notes: setup.notes, diagnostics };
  }

  setField(name: string, code: number, unlock: boolean): Promise<CommandAnswer> {
    const field = this.host.chip.table.field(name);
    return this.write(unlock ? [field] : [], () => this.host.write(field.name, code));
  }

  setRegister(name: string, value: number, unlock: boolean): Promise<CommandAnswer> {
    const { table } = this.host.chip;
    const register = table.bytes.find((byte) => byte.name === name) ?? table.find(name);
    if ('slices' in register) throw new InputError(`${register.name} is a field, and not a register`);
    if (value < 0 || value > 0xff) throw new InputError(`${register.name} takes 0 to 255, not ${value}`);
    const fields = register.parts.map(({ field }) => field);
    return this.write(unlock ? fields : [], () => this.host.write(table.label(register.address), value));
  }

  async read(lineCount: number): Promise<Reading> {
    const hasSlaves = chipCount(this.board.info.hardware) > 1;
    if (hasSlaves) await this.probe.selectChip('all');
    try {
      this.lastLines = await this.probe.capture(lineCount);
    } finally {
      if (hasSlaves) await this.probe.selectChip(this.selected);
    }
    const plans = plansOf(await this.inspect(), this.position);
    return readingOf(plans, this.lastLines, {
      input: this.input,
      heard: this.findings.add(this.takeDiagnostics()),
      frames: this.frameLog.count,
    });
  }

  statistics(from: number, to: number | undefined): Statistics {
    const { turns } = new Geometry(this.board.info.hardware);
    const ofLastColour = this.lastLines.filter((_, index, all) => (all.length - 1 - index) % turns === 0);
    return statisticsOf(ofLastColour, from, to);
  }

  /** For a job whose board starts as a copy of this one, under the lid. */
  async jobSettings(): Promise<JobSettings> {
    const { chip, preset, seed, ideal, hardware } = this.board.info;
    const isPresetsOwn = isDeepStrictEqual(hardware, describeBoard({ chip, preset }).hardware);
    const [{ snapshot }] = await this.probe.perform({ kind: 'save' });
    const setup = [
      "# The bench's board, as it was when the scan was asked for.",
      `restore data ${Buffer.from(snapshot as string).toString('base64')}`,
      'chip 0',
      'input white',
    ].join('\n');
    const board = isPresetsOwn ? undefined : wholeBoardFile(hardware);
    return jobSettingsSchema.parse({ chip, preset, seed, ideal, board, setup });
  }

  async export(format: 'console' | 'c'): Promise<string> {
    const { script } = this.recorder;
    if (format === 'console') return script;
    const setups = await this.inspect();
    const devices = setups.map((_, chip) => plansOf(setups, chip).selected.decoder.control().port.device);
    return cTable(this.host.chip, script, devices);
  }

  close(): Promise<void> {
    return this.board.close();
  }

  /** With all chips selected, registers are chip 0's. */
  private get position(): number {
    return this.selected === 'all' ? 0 : this.selected;
  }

  private get preset(): Preset {
    return presetNamed(this.host.chip, this.board.info.preset);
  }

  private firmwarePort(): SerialFirmwarePort {
    return new SerialFirmwarePort(this.firmware, { bus: sharedBus(this.firmware) });
  }

  /**
   * Clears a lock that guards any of `guarded`, and sets it again unless `send` has written it. A lock also stops a chip's
   * lines, so several chips are all unlocked, and chip 0 is locked last, to keep them in step.
   */
  private async write(guarded: readonly PlacedField[], send: () => Promise<void>): Promise<CommandAnswer> {
    const { selected } = this;
    const setups = await this.inspect();
    const plans = plansOf(setups, this.position);
    const lock = guarded.map((field) => lockOn(plans.selected, field)).find((found) => found !== undefined);
    const locked = [...setups.keys()].filter(
      (chip) => lock && fileOf(plansOf(setups, chip).selected).code(lock.name) === 1,
    );
    const setLocks = async (chips: readonly number[], code: number): Promise<void> => {
      if (!lock) return;
      for (const chip of chips) {
        if (chip !== this.selected) await this.host.selectChip(chip);
        await this.host.write(lock.name, code);
      }
      if (selected !== this.selected) await this.host.selectChip(selected);
    };
    await setLocks(locked, 0);
    try {
      await send();
    } finally {
      const isWritten = lock !== undefined && guarded.includes(lock);
      await setLocks(locked.filter((chip) => !(isWritten && chip === plans.position)).reverse(), 1);
    }
    return { diagnostics: this.host.takeDiagnostics() };
  }

  /** Each chip's set-up. */
  private async inspect(): Promise<Setup[]> {
    const looks = Array.from({ length: chipCount(this.board.info.hardware) }, (_, chip): Action[] => [
      select(chip),
      { kind: 'inspect' },
    ]);
    const outcomes = await this.probe.perform(...looks.flat(), select(this.selected));
    return outcomes.flatMap(({ setup }) => setup ?? []);
  }

  private takeDiagnostics(): Diagnostic[] {
    return [this.host, this.firmware, this.probe].flatMap((host) => host.takeDiagnostics());
  }
}
