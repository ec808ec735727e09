import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { LoopPart } from './combined';
import { isAtEnd, type Knob, type SteppedKnob, turned, type Writes } from './knob';
import { blackOf } from './statistics';

interface ServoChannel {
  readonly name: string;
  readonly targetLsb: number;
  readonly fine: SteppedKnob;
  /** Left out if only the fine DAC may move. */
  readonly coarse?: Knob & {
    readonly lowestCode: number;
    /** Once at either end of its range, it stays there. */
    readonly sticks: boolean;
    /** What that rests on, if the datasheet does not say when it happens. */
    readonly assumed?: string;
  };
}

/** A black loop that integrates its error into a fine DAC, and trades the fine DAC's steps for a coarse one's. */
export interface OffsetServo {
  /** One for each row of the line. */
  readonly channels: readonly ServoChannel[];
  /** The share of the error that a line takes out. */
  readonly share: number;
  /** A larger share, until the error is below the threshold, and again once it is above by the hysteresis. */
  readonly fast?: { readonly share: number; readonly thresholdLsb: number; readonly hysteresisLsb: number };
  /** The fine codes that the loop takes one coarse code to be worth. */
  readonly tradeCodes: number;
  /** For a loop that stops by itself: the counter of its lines, whose top code is how many it gets. */
  readonly counter?: Knob;
  /** Set while the inputs are being charged: for so many lines more, a DAC at full scale is no one's mistake. */
  readonly settlingLines?: number;
  readonly section: string;
}

interface ChannelState {
  /** What the integrator holds below the fine DAC's last bit. */
  readonly fraction: number;
  readonly isFast: boolean;
  /** What is left of the servo's `settlingLines`. */
  readonly settlingLines?: number;
}

/** An error within this is as good as a short average of noisy pixels can tell. */
const SETTLED_LSB = 2;

function coarseRoom({ coarse }: ServoChannel): [down: number, up: number] {
  if (!coarse) return [0, 0];
  const [down, up] = [Math.min(coarse.lowestCode - coarse.code, 0), coarse.topCode - coarse.code];
  return coarse.sticks && (down === 0 || up === 0) ? [0, 0] : [down, up];
}

function stepChannel(
  { share, fast, tradeCodes }: OffsetServo,
  channel: ServoChannel,
  { fraction, isFast: wasFast }: ChannelState,
  errorLsb: number,
  writes: Writes,
): ChannelState {
  const { fine, coarse } = channel;
  const size = Math.abs(errorLsb);
  const isFast =
    fast !== undefined &&
    (wasFast ? size >= fast.thresholdLsb : size > fast.thresholdLsb + fast.hysteresisLsb);
  const wanted = fraction + (errorLsb * (isFast ? fast.share : share)) / fine.stepLsb;
  const steps = Math.round(wanted);
  const [down, up] = coarseRoom(channel);
  const asked = Math.trunc((fine.code + steps - fine.zeroCode) / Math.max(tradeCodes, 1));
  const trades = Math.min(Math.max(asked, down), up);
  if (coarse) writes[coarse.field] = coarse.code + trades;
  writes[fine.field] = turned(fine, steps - trades * tradeCodes);
  return { fraction: wanted - steps, isFast };
}

function verdict(
  { section, counter }: OffsetServo,
  channel: ServoChannel,
  errorLsb: number,
  isSettling: boolean,
): Diagnostic | undefined {
  const { name, targetLsb, fine, coarse } = channel;
  if (Math.abs(errorLsb) <= SETTLED_LSB) return undefined;
  if (isAtEnd(fine, errorLsb) && coarseRoom(channel)[errorLsb > 0 ? 1 : 0] === 0) {
    const couldGoBack =
      coarse && (errorLsb > 0 ? coarse.code < coarse.topCode : coarse.code > coarse.lowestCode);
    if (couldGoBack)
      return diagnostic('loop-lock-up', `the coarse DAC of ${name} is stuck at full scale, at a high gain`, {
        section,
        field: coarse.field,
        ...(coarse.assumed && { assumed: coarse.assumed }),
        advice: 'Turn the black loop off, centre both DACs, and turn it on again',
      });
    if (!isSettling)
      return diagnostic(
        'calibration-out-of-reach',
        `the black target of ${targetLsb} is out of reach on ${name}: ${coarse ? 'both DACs are' : 'the fine DAC is'} at full scale`,
        {
          section,
          field: fine.field,
          advice: coarse
            ? 'Charge the inputs first, reduce their offset, and check that the black window is on black pixels'
            : 'Let the loop move the coarse DAC too',
        },
      );
  }
  if (!counter || counter.code + 1 < counter.topCode) return undefined;
  return diagnostic(
    'calibration-unfinished',
    `the black level of ${name} had not reached ${targetLsb} after ${counter.topCode} lines`,
    {
      section,
      advice: 'Give it more lines, a smaller divisor or the high-speed mode',
      assumed: 'a line takes out the error over the divisor, at any gain',
    },
  );
}

export const stepOffsetServo =
  (servo: OffsetServo): LoopPart =>
  (state, statistics, writes, diagnostics): Record<string, ChannelState> => {
    const before = (state ?? {}) as Readonly<Record<string, ChannelState | undefined>>;
    const next: Record<string, ChannelState> = {};
    servo.channels.forEach((channel, row) => {
      const errorLsb = channel.targetLsb - blackOf(statistics[row]);
      const own = before[channel.name] ?? { fraction: 0, isFast: true };
      const settlingLines = servo.settlingLines ?? (own.settlingLines ?? 0) - 1;
      const stepped = stepChannel(servo, channel, own, errorLsb, writes);
      next[channel.name] = settlingLines > 0 ? { ...stepped, settlingLines } : stepped;
      const found = verdict(servo, channel, errorLsb, settlingLines > 0);
      if (found) diagnostics.push(found);
    });
    if (servo.counter) writes[servo.counter.field] = turned(servo.counter, 1);
    return next;
  };
