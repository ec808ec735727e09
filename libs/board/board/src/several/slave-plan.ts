import { type Conditions, nameOnBoard } from '@scantwin/chips';
import { counted, type Diagnostic, diagnostic, megahertz } from '@scantwin/diagnostics';
import type { SourceSettings } from '@scantwin/sensor';
import { type Cursor, periodPixels } from '@scantwin/timing';
import { Plan, type Setup } from '../plan';
import { type Trigger, triggerLeadPixels, triggerOn } from './trigger';

/** A chip that times its own lines was started by another frame than chip 0, and a frame takes about this long. */
const FRAME_PIXELS = 16;

const withConditions = (setup: Setup, changes: Partial<Conditions>): Setup => ({
  ...setup,
  conditions: { ...setup.conditions, ...changes },
});

const triggerOf = (master: Plan, { conditions }: Setup): Trigger | undefined =>
  triggerOn(master.timing, conditions.hardware.chips?.[0].trigger as string);

/** A slave's settings while chip 0 clocks the sensor. Its `hardware` is the board as the slave sees it. */
export class SlavePlan extends Plan {
  private constructor(
    setup: Setup,
    private readonly master: Plan,
    private readonly position: number,
    private readonly trigger: Trigger | undefined,
  ) {
    super(setup);
  }

  /** Chip 0 must be making lines. The slave may not be: ask its decoder. */
  static following(master: Plan, setup: Setup, position: number): SlavePlan {
    const { hardware } = setup.conditions;
    const trigger = triggerOf(master, setup);
    const planWith = (changes: Partial<Conditions>): SlavePlan =>
      new SlavePlan(withConditions(setup, changes), master, position, trigger);
    const period = trigger ? periodPixels(master.timing.sequence[0]) : 0;
    const atMastersRate = planWith({ hostLinePixels: period });
    if (atMastersRate.decoder.halts().length > 0) return atMastersRate;
    const hostLinePixels = Math.round(period * atMastersRate.rate);
    // To the rules, a sensor whose pixels come late has more dummy pixels.
    const dummyPixels = hardware.sensor.dummyPixels + atMastersRate.allowedLatePixels;
    if (hostLinePixels === period && dummyPixels === hardware.sensor.dummyPixels) return atMastersRate;
    return planWith({
      hostLinePixels,
      hardware: { ...hardware, sensor: { ...hardware.sensor, dummyPixels } },
    });
  }

  /** The plan whose `setup` this is, for another thread. */
  static rebuilt(master: Plan, setup: Setup, position: number): SlavePlan {
    return new SlavePlan(setup, master, position, triggerOf(master, setup));
  }

  override get source(): SourceSettings {
    const inputs = this.analog.channels.map(({ input }) => nameOnBoard(this.position, input));
    return { ...this.master.source, inputs };
  }

  /** What is wrong with the sensor's clocks is chip 0's to report. */
  override sensorDiagnostics(): Diagnostic[] {
    return this.withFields(this.path.diagnostics);
  }

  /** Its pixels for each of chip 0's. */
  get rate(): number {
    return this.timing.pixelClockHz / this.master.timing.pixelClockHz;
  }

  /** It times its own lines, and takes no notice of its trigger. */
  get isFreeRunning(): boolean {
    const { registers, conditions } = this.setup;
    return this.chip.decode(registers, { ...conditions, hostLinePixels: 0 }).halts().length === 0;
  }

  /** The pixel of chip 0's line at which a triggered line starts. The slave's pixels keep the phase of chip 0's. */
  get startPixel(): number {
    return Math.ceil((this.trigger?.risePixel ?? 0) + this.leadPixels - 1e-9);
  }

  /** The same for a line that is not triggered. */
  driftedStartPixel(own: Cursor, masters: Cursor): number {
    return Math.round(own.scanPixel / this.rate) - masters.scanPixel + FRAME_PIXELS;
  }

  /** How much later in its line than in chip 0's the sensor's pixels lie, if its active window is moved to suit; else 0. */
  get allowedLatePixels(): number {
    const from = ({ analog }: Plan): number => analog.sampling.activeWindow?.from ?? 0;
    return from(this) - from(this.master) === this.latePixels ? this.latePixels : 0;
  }

  /** Why its pixels are not the ones that belong beside chip 0's. */
  stepDiagnostics(): Diagnostic[] {
    const { timing, master, latePixels } = this;
    const { triggerPin, section } = this.cascade;
    const pin = this.setup.conditions.hardware.chips?.[0].trigger;
    const found = (message: string, advice: string, assumed?: string): Diagnostic[] => [
      diagnostic('out-of-step', message, { section, advice, ...(assumed && { assumed }) }),
    ];
    if (this.isFreeRunning)
      return found(
        `it is a master too, so it ignores ${triggerPin}, and its lines do not start with the sensor's`,
        'Set it to slave mode',
      );
    if (Math.abs(this.rate - 1) > 1e-9)
      return found(
        `it samples at ${megahertz(timing.pixelClockHz)}, and chip 0 clocks the sensor at ${megahertz(master.timing.pixelClockHz)}`,
        'Give all chips the same mode and clock settings',
      );
    if (timing.spread ?? master.timing.spread)
      return found(
        "a spread clock moves its samples against the sensor's pixels, since each chip sweeps by itself",
        'Spread the outputs only',
      );
    if (!this.trigger?.isOnceALine)
      return found(
        `chip 0's ${pin}, which drives its ${triggerPin}, does not rise once in every line, at one place`,
        'Give that pin one pulse in each SH interval',
      );
    if (latePixels === this.allowedLatePixels) return [];
    const pixels = counted(Math.abs(latePixels), 'pixel');
    const lead = Math.ceil(this.leadPixels - 1e-9);
    return found(
      `its readout starts ${pixels} ${latePixels > 0 ? 'before' : 'after'} the sensor's, so its columns lie in the wrong place`,
      `${latePixels > 0 ? 'Lengthen' : 'Shorten'} its SH interval by ${pixels}, or move its windows by as much`,
      Math.abs(latePixels) <= lead
        ? `the SH interval starts ${counted(lead, 'pixel')} after ${triggerPin} rises`
        : undefined,
    );
  }

  private get cascade(): NonNullable<Plan['chip']['cascade']> {
    return this.chip.cascade as NonNullable<Plan['chip']['cascade']>;
  }

  private get leadPixels(): number {
    return triggerLeadPixels(this.timing, this.cascade.triggerPin);
  }

  private get latePixels(): number {
    const interval = ({ timing }: Plan): number => timing.sequence[0].intervalPixels;
    return interval(this.master) - this.startPixel - interval(this);
  }
}
