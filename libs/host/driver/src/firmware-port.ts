import { Plan, type Setup, SlavePlan } from '@scantwin/board';
import {
  type Conditions,
  type FirmwarePort,
  type Hardware,
  hardwareSeenBy,
  type HostTiming,
  nameOnBoard,
  powerUpConditions,
  slavePositions,
} from '@scantwin/chips';
import { formatDiagnostic, RunError } from '@scantwin/diagnostics';
import type { Host } from '@scantwin/host';
import { type Kernels, workspace } from '@scantwin/kernels';
import { type LinkFormat, receive, type ReceivedLine, type WordBlock } from '@scantwin/link';
import { RegisterFile } from '@scantwin/registers';
import { meanLineSeconds } from '@scantwin/timing';
import { LineKeeper, type LineRun } from './line-keeper';
import { type Link, LinkJoiner } from './link-joiner';
import { rawFrameBus, type RegisterBus, sharedBus } from './register-bus';

/** Follows a calibration on the link. */
export interface LineWatcher {
  add(inputs: readonly string[], line: ReceivedLine): void;
  skipped?(lines: number): void;
}

interface PortOptions {
  readonly kernels?: Kernels;
  readonly bus?: RegisterBus;
  /** Give lines of zeros when the link is silent, and do not fail. */
  readonly fillsSilence?: boolean;
  /** For a slave's registers. Time and lines are chip 0's port's. */
  readonly position?: number;
}

/** Firmware's access to a board: serial frames, pins, and lane words that it decodes by what it has written. */
export class SerialFirmwarePort implements FirmwarePort {
  readonly hardware: Hardware;
  readonly slaves: readonly SerialFirmwarePort[];
  /** While this is set, the port listens while the chip's loops run. */
  watcher: LineWatcher | undefined;
  private readonly kernels: Kernels | undefined;
  private readonly bus: RegisterBus;
  private readonly shadow: RegisterFile;
  private readonly fillsSilence: boolean;
  private conditions: Conditions;

  constructor(
    private readonly host: Host,
    { kernels, bus, fillsSilence = false, position = 0 }: PortOptions = {},
  ) {
    this.kernels = kernels;
    this.fillsSilence = fillsSilence;
    const { info } = host.board;
    this.hardware = position === 0 ? info.hardware : hardwareSeenBy(info.hardware, position);
    this.conditions = powerUpConditions(host.chip, { ...info, hardware: this.hardware });
    this.shadow = new RegisterFile(host.chip.table);
    this.bus = bus ?? rawFrameBus(host, this.plan.decoder.control().port.device);
    this.slaves = slavePositions(this.hardware).map(
      (slave) => new SerialFirmwarePort(host, { bus: bus && sharedBus(host, slave), position: slave }),
    );
  }

  /** The link as the firmware has set it up. With several chips, its `inputs` are those of all the links. */
  get format(): LinkFormat {
    const { links } = this;
    const inputs = links.flatMap(({ format }, position) =>
      format.inputs.map((input) => nameOnBoard(position, input)),
    );
    return { ...links[0].format, inputs };
  }

  /** How many pixels late the image lies in a line: the board's delay, as far as the chip's active window allows for it. */
  get latePixels(): number {
    const { plan } = this;
    if (plan.decoder.halts().length > 0) return 0;
    const { latePixels } = plan.path;
    const { dummyPixels, blackPixels, activePixels, taps } = this.hardware.sensor;
    const window = plan.analog.sampling.activeWindow;
    if (!window) return latePixels;
    const movedPixels = window.from - dummyPixels - blackPixels;
    // A window that crops the image, or has room to spare, says nothing of where it starts.
    const isBehind =
      movedPixels >= 0 && window.to < dummyPixels + blackPixels + activePixels / taps + latePixels;
    return isBehind ? Math.min(movedPixels, latePixels) : latePixels;
  }

  /** The mean period of the lines. A chip that makes none counts as making a thousand a second. */
  get lineSeconds(): number {
    const decoder = this.host.chip.decode(this.shadow.bytes, this.conditions);
    return decoder.halts().length > 0 ? 1e-3 : meanLineSeconds(decoder.timing());
  }

  /** Takes over a chip that another host has set up. */
  adopt({ registers, conditions }: Setup): void {
    this.shadow.bytes.set(registers);
    // Firmware writes zeros to status bits.
    for (const { name, access } of this.shadow.table.fields)
      if (access === 'read-only' || access === 'self-clearing') this.shadow.setCode(name, 0);
    this.conditions = { ...conditions, hardware: this.hardware };
  }

  async write(values: Partial<Record<string, unknown>>): Promise<void> {
    const { shadow } = this;
    const fields = Object.keys(values).map((name) => shadow.table.field(name));
    for (const { name } of fields) shadow.setCode(name, shadow.encode(name, values[name]));
    await this.writeRegisters([
      ...new Set(fields.flatMap(({ slices }) => slices.map(({ address }) => address))),
    ]);
    for (const { name, access } of fields) if (access === 'self-clearing') shadow.setCode(name, 0);
    if (fields.some(({ effect }) => effect?.kind === 'reset-registers')) {
      shadow.reset();
      this.bus.wasReset?.();
    }
  }

  async writeAll(): Promise<void> {
    const { table } = this.shadow;
    const writable = table.bytes.filter(
      ({ address, parts }) =>
        address !== table.pageAddress && !parts.every(({ field }) => field.access === 'read-only'),
    );
    this.shadow.reset();
    await this.writeRegisters(writable.map(({ address }) => address));
  }

  async read(name: string): Promise<unknown> {
    const { table } = this.shadow;
    const field = table.field(name);
    const file = new RegisterFile(table);
    for (const { address } of field.slices) file.load(address, await this.bus.read(address));
    // The chip's loops change some fields themselves.
    if (field.access !== 'read-only') this.shadow.setCode(name, file.code(name));
    return (file.values as Record<string, unknown>)[name];
  }

  pulse(pin: string): Promise<void> {
    return this.host.pulse(pin);
  }

  line(pixels: number): Promise<void> {
    this.conditions = { ...this.conditions, hostLinePixels: pixels };
    return this.host.line(pixels);
  }

  timing(settings: Partial<HostTiming>): Promise<void> {
    this.conditions = { ...this.conditions, hostTiming: { ...this.conditions.hostTiming, ...settings } };
    return this.host.timing(settings);
  }

  wait(seconds: number): Promise<void> {
    return this.host.wait(seconds);
  }

  skip(lines: number): Promise<void> {
    this.watcher?.skipped?.(lines);
    return this.host.skip(lines);
  }

  async converge(count: number): Promise<void> {
    if (!this.watcher) return this.skip(count);
    for await (const { lines } of this.lines(count)) this.watch(lines);
  }

  show(scene: 'white' | 'dark'): Promise<void> {
    return this.host.input({ kind: scene });
  }

  /** Decoded lines, a block at a time. Lines that a bad link loses come as blanks; if none comes, see `fillsSilence`. */
  async *lines(count: number, blockSamples?: number): AsyncGenerator<LineRun> {
    const { format } = this;
    const keeper =
      this.slaves.length > 0
        ? new LinkJoiner(this.links, this.kernels)
        : new LineKeeper(workspace(this.kernels), format);
    for await (const block of this.listenToAll(count, blockSamples)) yield* keeper.take(block);
    yield* keeper.blankLines(count - keeper.given);
    this.host.note(keeper.diagnostics);
    if (keeper.given === count) return;
    if (this.fillsSilence) {
      const silence = { firstWord: 0, periodPixels: 0, codes: format.inputs.map(() => new Uint16Array()) };
      yield { firstLine: 0, lines: Array.from({ length: count - keeper.given }, () => silence) };
      return;
    }
    const reasons = this.host.diagnostics.map((entry) => `\n  ${formatDiagnostic(entry)}`);
    throw new RunError(`the receiver found ${keeper.given} of ${count} lines${reasons.join('')}`);
  }

  receiver(): (block: WordBlock) => ReceivedLine[] {
    const [{ format }] = this.links;
    const space = workspace(this.kernels);
    return (block) => receive(block, space, format);
  }

  async meanLine(count: number): Promise<Record<string, Float32Array>> {
    const { inputs } = this.format;
    let sums: Float32Array[] | undefined;
    for await (const { lines } of this.lines(count)) {
      this.watch(lines);
      for (const { codes } of lines) {
        sums ??= codes.map((row) => new Float32Array(row.length));
        sums.forEach((sum, input) =>
          sum.forEach((so, pixel) => (sum[pixel] = so + (codes[input][pixel] ?? 0))),
        );
      }
    }
    return Object.fromEntries(
      (sums ?? []).map((sum, input) => [inputs[input], sum.map((total) => total / count)]),
    );
  }

  private get plan(): Plan {
    const { host, shadow, conditions } = this;
    return new Plan({ chip: host.chip.name, registers: shadow.bytes, conditions, faults: [] });
  }

  private get links(): Link[] {
    const { plan } = this;
    const runs = ({ decoder }: Plan): boolean => decoder.halts().length === 0;
    const slaves = this.slaves.map(({ plan: own }, index): Link => {
      const following = runs(plan) ? SlavePlan.following(plan, own.setup, index + 1) : undefined;
      const latePixels = following && runs(following) ? following.allowedLatePixels : 0;
      return { format: own.decoder.link().format, latePixels };
    });
    return [{ format: plan.decoder.link().format, latePixels: 0 }, ...slaves];
  }

  private async *listenToAll(count: number, blockSamples?: number): AsyncGenerator<WordBlock> {
    const { host } = this;
    const hasSlaves = this.slaves.length > 0;
    if (hasSlaves) await host.selectChip('all');
    try {
      yield* host.listen(count, blockSamples);
    } finally {
      if (hasSlaves) await host.selectChip(0);
    }
  }

  private watch(lines: readonly ReceivedLine[]): void {
    const { inputs } = this.format;
    for (const line of lines) this.watcher?.add(inputs, line);
  }

  private async writeRegisters(addresses: readonly number[]): Promise<void> {
    await this.bus.write(addresses.map((address) => [address, this.shadow.read(address)]));
  }
}
