import { MAX_GAP_SECONDS } from '../captures/transfers';
import { type Reading, refusal, type TraceStep } from '../trace';
import type { Wire } from './channels';

const MAX_STEPS = 1_000_000;
const MAX_FRAME_CLOCKS = 4096;
const CHECK_NAMES = 'check the channels that --sclk, --mosi and --cs name';

/** No analyser samples so fast. It is the rate of a file from `scantwin waves`, which leaves the waits out. */
export const isRealRate = (hz: number): boolean => hz > 0 && hz < 10e9;

interface OpenFrame {
  readonly line: number;
  readonly seconds: number;
  /** SEN was already low when the capture began. */
  readonly isCut: boolean;
  sdi: string;
  sdo: string;
}

/** Takes frames from the levels of pins as the chips do: SDI at each rising edge of SCLK, while SEN is low. */
export class PortDecoder {
  private readonly steps: TraceStep[] = [];
  private readonly notes: string[] = [];
  private readonly at: Readonly<Record<string, number>>;
  private readonly pins: readonly number[];
  private before = '';
  private frame: OpenFrame | undefined;
  private lastSeconds: number | undefined;
  private lastClocks = Infinity;
  private frames = 0;
  private readonly sdiChanges = { all: 0, atTheEdge: 0, firstLine: 0 };

  constructor(private readonly wires: readonly Wire[]) {
    this.at = Object.fromEntries(wires.map(({ role }, place) => [role, place]));
    this.pins = [...wires.keys()].filter((place) => !/^S(CLK|DI|DO|EN)$/.test(wires[place].role));
  }

  /** `levels` has a 0, 1, x or z for each wire. A file with no lines counts its frames in their place. */
  sample(levels: string, seconds: number, line = this.frames + 1): void {
    const { before } = this;
    if (levels === before) return;
    this.before = levels;
    const { SCLK, SDI, SDO, SEN } = this.at;
    for (const place of this.pins) {
      const level = ({ '0': 0, '1': 1, z: 'z' } as const)[levels[place]];
      if (level !== undefined && levels[place] !== before[place])
        this.add({ kind: 'pin', line, name: this.wires[place].role, level }, seconds);
    }
    if (levels[SEN] === '0') this.frame ??= { line, seconds, isCut: before === '', sdi: '', sdo: '' };
    const { frame } = this;
    if (!frame) return;
    // At the end of the clock's high half, SDO is steady on every chip.
    if (frame.sdo.length < frame.sdi.length && (levels[SCLK] !== '1' || levels[SEN] !== '0'))
      frame.sdo += before[SDO] ?? 'z';
    if (levels[SEN] !== '0') return this.close(frame);

    const rises = before[SCLK] === '0' && levels[SCLK] === '1';
    if (before !== '' && levels[SDI] !== before[SDI]) {
      this.sdiChanges.all++;
      if (rises && this.sdiChanges.atTheEdge++ === 0) this.sdiChanges.firstLine = line;
    }
    if (!rises) return;
    if (levels[SDI] !== '0' && levels[SDI] !== '1')
      throw refusal(
        line,
        `SDI is ${levels[SDI]} at a rising edge of SCLK`,
        'drive it through the whole frame',
      );
    if (frame.sdi.length === MAX_FRAME_CLOCKS)
      throw refusal(frame.line, `SEN stays low for more than ${MAX_FRAME_CLOCKS} clocks`, CHECK_NAMES);
    frame.sdi += levels[SDI];
  }

  /** `line` is where the file names its channels. */
  finish(isTimed: boolean, line: number): Reading {
    const { frame, sdiChanges, notes } = this;
    if (frame && frame.sdi.length > 0) {
      if (frame.sdi.length >= this.lastClocks || this.frames === 0)
        throw refusal(
          frame.line,
          'SEN falls here and never rises',
          'capture to the end of the frame, and check --cs',
        );
      notes.push('Left out: the last frame, which the end of the capture cuts short');
    }
    if (this.frames === 0)
      throw refusal(line, 'SCLK never rises while SEN is low', `SEN is active low; ${CHECK_NAMES}`);
    if (2 * sdiChanges.atTheEdge > sdiChanges.all)
      throw refusal(
        sdiChanges.firstLine,
        'SDI changes at the rising edges of SCLK, where the chip samples it',
        'send in SPI mode 0, or capture at a higher rate',
      );
    if (sdiChanges.atTheEdge > 0)
      notes.push(`SDI changes with a rising edge ${sdiChanges.atTheEdge} times, and its new level is taken`);
    if (!isTimed) notes.push("The file does not show how long the host's waits are");
    return {
      steps: this.steps.filter(({ kind }) => isTimed || kind !== 'wait'),
      columns: this.wires.map(({ role, name }) => (role === name ? name : `${name} as ${role}`)),
      notes,
      waits: isTimed ? 'measured' : 'unknown',
    };
  }

  private close({ line, seconds, isCut, sdi, sdo }: OpenFrame): void {
    this.frame = undefined;
    if (sdi === '') return;
    // The chips take a frame's last bits, so two bytes are all that matter of it.
    if (isCut && sdi.length < 16) {
      this.notes.push('Left out: the first frame, which began before the capture');
      return;
    }
    this.frames++;
    this.lastClocks = sdi.length;
    this.add(
      { kind: 'frame', line, sdi, miso: /[01]/.test(sdo) ? sdo.replace(/[^1]/g, '0') : undefined },
      seconds,
    );
  }

  private add(step: TraceStep, seconds: number): void {
    const { line } = step;
    const gap = seconds - (this.lastSeconds ?? seconds);
    this.lastSeconds = Math.max(seconds, this.lastSeconds ?? seconds);
    if (gap > 0) this.steps.push({ kind: 'wait', line, seconds: Math.min(gap, MAX_GAP_SECONDS) });
    if (this.steps.push(step) > MAX_STEPS)
      throw refusal(
        line,
        `it has more than the limit of ${MAX_STEPS} frames and gaps`,
        'give a shorter capture',
      );
  }
}

/** A sample rate such as `24 MHz`. */
export function hertzIn(text: string | undefined): number {
  const [, digits, prefix] = /^\s*([\d.]+) ?([kMG]?)/.exec(text ?? '') ?? [];
  return Number(digits) * ({ k: 1e3, M: 1e6, G: 1e9 }[prefix] ?? 1);
}
