import type { Pulse } from '@scantwin/analog';
import { readingOf } from '../assumptions';
import { hostTimingOf } from '../host-timing';
import { coreAssumptions } from './assumptions';
import type { Context } from './context';
import type { Channel } from './registers';

/** Table 6. `dll` is the LM98620's 0x05 bit 7. */
export const TIMING_MODES = {
  SH3: { dll: false, sh3Disable: false, timingFromPins: true, pulseTiming: false, cds: false },
  SH2: { dll: false, sh3Disable: true, timingFromPins: true, pulseTiming: false, cds: false },
  SH2b: { dll: true, sh3Disable: true, timingFromPins: true, pulseTiming: false, cds: false },
  SH1a: { dll: false, sh3Disable: true, timingFromPins: false, pulseTiming: true, cds: false },
  SH1b: { dll: false, sh3Disable: true, timingFromPins: true, pulseTiming: true, cds: false },
  CDSa: { dll: false, sh3Disable: true, timingFromPins: false, pulseTiming: true, cds: true },
  CDSb: { dll: false, sh3Disable: true, timingFromPins: true, pulseTiming: true, cds: true },
} as const;
export type TimingMode = keyof typeof TIMING_MODES;

const MODES = Object.keys(TIMING_MODES) as TimingMode[];

type ModeBit = keyof (typeof TIMING_MODES)[TimingMode];

const MODE_BITS: Readonly<Record<ModeBit, string>> = {
  dll: '0x05 bit 7',
  sh3Disable: '0x04 bit 1',
  timingFromPins: '0x02 bit 7',
  pulseTiming: '0x02 bit 1',
  cds: '0x00 bit 0',
};
const BITS = Object.keys(MODE_BITS) as ModeBit[];

function modeBitsOf({ r, inputOptions }: Context): Record<ModeBit, boolean> {
  const { sh3Disable, timingFromPins, pulseTiming, cds } = r;
  return { dll: inputOptions().dllPulse !== undefined, sh3Disable, timingFromPins, pulseTiming, cds };
}

/** Undefined for a combination that the table does not have. */
export function timingModeOf(context: Context): TimingMode | undefined {
  const bits = modeBitsOf(context);
  return MODES.find((name) => BITS.every((bit) => TIMING_MODES[name][bit] === bits[bit]));
}

/** The fewest changes that make a row of the table, keeping to CDS or to sample-and-hold, and off the DLL if it is off. */
export function timingModeAdvice(context: Context): string {
  const bits = modeBitsOf(context);
  const [{ name, wrong }] = MODES.filter(
    (mode) => TIMING_MODES[mode].cds === bits.cds && (bits.dll || !TIMING_MODES[mode].dll),
  )
    .map((mode) => ({ name: mode, wrong: BITS.filter((bit) => TIMING_MODES[mode][bit] !== bits[bit]) }))
    .sort((a, b) => a.wrong.length - b.wrong.length);
  const changes = wrong.map((bit) => `${bits[bit] ? 'clear' : 'set'} ${MODE_BITS[bit]}`);
  return `For the nearest row, ${name}, ${changes.join(' and ')}`;
}

/** When AFEPHASE rises, in pixels from the start of the host's pixel. It is high for half a pixel. */
function phaseStart({ r: { channels, afePhase }, hardware }: Context): number {
  const atThree = readingOf(coreAssumptions, 'afePhase', hardware) === 'high-first' ? 0 : 0.5;
  return atThree + (channels === 6 ? (afePhase - 3) / 4 : ((afePhase & 1) - 1) / 2);
}

const moved = ({ start, stop }: Pulse, pixels: number): Pulse => ({
  start: start + pixels,
  stop: stop + pixels,
});
export const widthOf = ({ start, stop }: Pulse): number => stop - start;

/** The turn of a repeating pulse that ends in the pixel up to `end`. */
const endingBy = (pulse: Pulse, end: number): Pulse => moved(pulse, Math.floor(end - pulse.stop + 1e-9));

/** The longest stretch in which two pulses, which both come once a pixel, are active together. */
function overlap(pulse: Pulse, gate: Pulse): Pulse | undefined {
  const [longest] = [0, 1]
    .map((turn) => moved(endingBy(pulse, gate.stop), turn))
    .map(({ start, stop }) => ({ start: Math.max(start, gate.start), stop: Math.min(stop, gate.stop) }))
    .sort((a, b) => widthOf(b) - widthOf(a));
  return widthOf(longest) > 1e-9 ? longest : undefined;
}

export interface SamplePulses {
  readonly clamp?: Pulse;
  readonly sample?: Pulse;
}

/** What the host's SHP/SAMPLE and SHD/HOLD pins ask for, before AFEPHASE gates it. */
function pinPulses(context: Context): SamplePulses {
  const { r } = context;
  const { shpStart, shpStop, shdStart, shdStop } = hostTimingOf(context);
  if (r.pulseTiming) {
    const active = (start: number, stop: number): Pulse | undefined => {
      if (r.pulsesActive === 'high') return stop > start ? { start, stop } : undefined;
      return stop > start ? { start: stop, stop: start + 1 } : { start: 0, stop: 1 };
    };
    return { clamp: r.cds ? active(shpStart, shpStop) : undefined, sample: active(shdStart, shdStop) };
  }
  if (shpStop <= shpStart || shdStop <= shdStart) return {};
  const start = r.sampleEdge === 'rising' ? shpStart : shpStop;
  const stop = r.holdEdge === 'rising' ? shdStart : shdStop;
  return { sample: { start: start > stop ? start - 1 : start, stop } };
}

/** The datasheets rule out CDS on a rising signal, and SH3 on a doubled clock. */
export const isRuledOut = ({ r, inputOptions }: Context, mode: TimingMode): boolean =>
  mode === 'SH3' ? r.clockDoubler : r.cds && inputOptions().polarity === 'rising';

function pulsesIn(mode: TimingMode, context: Context, channel: Channel): SamplePulses {
  const rise = phaseStart(context);
  const [high, low] = [rise, rise + 0.5].map((start) => ({ start, stop: start + 0.5 }));
  const { dllPulse } = context.inputOptions();
  if (dllPulse) {
    const pulse = dllPulse(channel);
    return { sample: pulse && moved(pulse, rise) };
  }
  if (mode === 'SH1a') return { sample: low };
  if (mode === 'CDSa') return { clamp: high, sample: low };
  const { clamp, sample } = pinPulses(context);
  // In SH3, HOLD itself sets AFEPHASE, so nothing is cut off.
  if (mode === 'SH3') return { sample };
  return { clamp: clamp && overlap(clamp, high), sample: sample && overlap(sample, low) };
}

/** The internal CLAMP and SAMPLE pulses (7.4.1, 7.4.2). A mode that is not in table 6, or is ruled out, makes none. */
export function samplePulses(context: Context, mode: TimingMode | undefined, channel: Channel): SamplePulses {
  const { clamp, sample } = mode && !isRuledOut(context, mode) ? pulsesIn(mode, context, channel) : {};
  const inPixel = sample && endingBy(sample, 1);
  return { sample: inPixel, clamp: clamp && endingBy(clamp, inPixel?.stop ?? 1) };
}

export const isActiveAt = (pulse: Pulse | undefined, phase: number): boolean =>
  pulse !== undefined && phase - pulse.start - Math.floor(phase - pulse.start) < widthOf(pulse);

/** What the two timing monitors show, for the first input. */
export function monitorPulses(context: Context): [Pulse | undefined, Pulse | undefined] {
  const { r } = context;
  const mode = timingModeOf(context);
  const { clamp, sample } = samplePulses(context, mode, 'r1');
  if (r.pulseTiming) return [sample, r.cds ? clamp : sample];
  // The PGA takes its sample in the half pixel after the first stage's, and its monitor is low meanwhile.
  const pgaStart = mode === 'SH3' ? sample?.stop : phaseStart(context);
  return [sample, pgaStart === undefined ? undefined : { start: pgaStart - 0.5, stop: pgaStart }];
}
