import type { CommandAnswer, Convergence, LiveBoardView, Reading } from '@scantwin/api-types';
import { type Board, type Input, Plan, type Setup } from '@scantwin/board';
import { type Preset, presetNamed } from '@scantwin/chips';
import { ConsoleSession } from '@scantwin/console';
import { type Diagnostic, InputError } from '@scantwin/diagnostics';
import { SerialFirmwarePort, sharedBus } from '@scantwin/driver';
import { type CapturedLine, Host, observed, Recorder } from '@scantwin/host';
import { type PlacedField, RegisterFile } from '@scantwin/registers';
import { cTable } from './c-table';
import { CalibrationTrace } from './calibration-trace';
import { fieldsOf } from './catalogue';
import { waveformOf } from './waveform';

/** A whole number of rounds for one, two or three kinds of line, so each reading ends on the same colour. */
const READING_LINES = 6;
const BINS = 256;

function histogramOf(lines: readonly CapturedLine[], input: string, bits: number): number[] {
  const counts = new Array<number>(BINS).fill(0);
  for (const { codes } of lines)
    for (const code of codes[input] ?? []) counts[Math.min(code >> (bits - 8), BINS - 1)]++;
  return counts;
}

function registersOf({ chip, setup }: Plan): RegisterFile {
  const file = new RegisterFile(chip.table);
  file.bytes.set(setup.registers);
  return file;
}

/** The flag, if there is one, whose clearing would let a refused write through. */
function lockOn(plan: Plan, field: PlacedField): PlacedField | undefined {
  const { chip, setup } = plan;
  const isRefused = (file: RegisterFile): boolean =>
    chip.decode(file.bytes, setup.conditions).control().refusal(field, file.read(field.slices[0].address)) !==
    undefined;
  if (!isRefused(registersOf(plan))) return undefined;
  const lock = chip.table.fields.find(({ name, width }) => {
    if (width !== 1) return false;
    const file = registersOf(plan);
    file.setCode(name, 0);
    return !isRefused(file);
  });
  return lock?.name === field.name ? undefined : lock;
}

/** A board that a person works on. Its record holds what they did, and leaves out the readings. */
export class LiveBoard {
  private readonly recorder: Recorder;
  private readonly session: ConsoleSession;
  private readonly host: Host;
  private readonly probe: Host;
  private readonly firmware: Host;
  private readonly preset: Preset;
  private readonly port: SerialFirmwarePort;
  private input: Input = { kind: 'white' };

  constructor(private readonly board: Board) {
    this.recorder = new Recorder(board.info);
    this.session = new ConsoleSession(
      observed(board, this.recorder, {
        performed: (action) => {
          if (action.kind === 'input') this.input = action.input;
        },
      }),
    );
    this.host = this.session.context.host;
    this.probe = new Host(board);
    this.firmware = new Host(
      observed(board, {
        performed: (action) => this.recorder.performed(action),
        // The firmware's lines are looked at for the plot, so a replay need not capture them.
        listened: (lines) => this.recorder.performed({ kind: 'skip', lines }),
      }),
    );
    this.port = new SerialFirmwarePort(this.firmware, { bus: sharedBus(this.firmware) });
    this.preset = presetNamed(this.host.chip, board.info.preset);
  }

  /** Runs the preset's firmware, up to a calibrated chip. */
  async start(id: string): Promise<LiveBoardView> {
    await this.preset.bringUp(this.port);
    const { chip, preset, seed, hardware } = this.board.info;
    return {
      id,
      chip,
      preset,
      seed,
      sensor: hardware.sensor.name,
      bits: this.host.chip.bits,
      fields: fieldsOf(this.host.chip),
      calibration: await this.calibrate(),
    };
  }

  async calibrate(): Promise<Convergence> {
    const { input, port } = this;
    const watcher = new CalibrationTrace(port.hardware);
    port.watcher = watcher;
    port.adopt((await this.plan()).setup);
    try {
      await this.preset.calibrate(port);
    } finally {
      await this.host.input(input);
    }
    return { ...watcher.trace, diagnostics: this.takeDiagnostics() };
  }

  /** One line of the console. The session has no way to find files, so it refuses to name one. */
  async command(line: string): Promise<CommandAnswer> {
    const answer = await this.session.execute(line, 1);
    if (!answer) throw new InputError('there is no command in the line');
    if (!answer.ok) throw new InputError(answer.error.replace(/^line 1: /, ''));
    return { value: answer.value, diagnostics: answer.diagnostics };
  }

  async setField(name: string, code: number, unlock: boolean): Promise<CommandAnswer> {
    const field = this.host.chip.table.field(name);
    const lock = unlock ? lockOn(await this.plan(), field) : undefined;
    if (lock) await this.host.write(lock.name, 0);
    try {
      await this.host.write(field.name, code);
    } finally {
      if (lock) await this.host.write(lock.name, 1);
    }
    return { diagnostics: this.host.takeDiagnostics() };
  }

  async read(): Promise<Reading> {
    const lines = await this.probe.capture(READING_LINES);
    const plan = await this.plan();
    const { chip, decoder } = plan;
    const file = registersOf(plan);
    const halts = decoder.halts();
    const hasSensor = ['white', 'dark', 'page'].includes(this.input.kind);
    const standing =
      halts.length > 0
        ? halts
        : [...decoder.mutes(), ...plan.rules(hasSensor), ...(hasSensor ? plan.sensorDiagnostics() : [])];
    const all = [...this.takeDiagnostics(), ...standing];
    return {
      inputs: Object.entries(lines.at(-1)?.codes ?? {}).map(([name, codes]) => ({
        name,
        codes: [...codes],
        histogram: histogramOf(lines, name, chip.bits),
      })),
      fields: {
        ...Object.fromEntries(chip.table.fields.map(({ name }) => [name, file.code(name)])),
        ...decoder.control().status(),
      },
      waveform: halts.length > 0 ? undefined : waveformOf(plan),
      input: this.input.kind,
      faults: plan.setup.faults.map(({ fault }) => fault.kind),
      diagnostics: [...new Map(all.map((entry) => [`${entry.code} ${entry.message}`, entry])).values()],
    };
  }

  export(format: 'console' | 'c'): string {
    const { script } = this.recorder;
    return format === 'c' ? cTable(this.host.chip, script) : script;
  }

  close(): Promise<void> {
    return this.board.close();
  }

  private async plan(): Promise<Plan> {
    const [{ setup }] = await this.probe.perform({ kind: 'inspect' });
    return new Plan(setup as Setup);
  }

  private takeDiagnostics(): Diagnostic[] {
    return [this.host, this.firmware, this.probe].flatMap((host) => host.takeDiagnostics());
  }
}
