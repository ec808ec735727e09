import {
  HIGH,
  type Lane,
  type Lfsr,
  type LinkFormat,
  type LinkSettings,
  LOW,
  type Scrambler,
} from '@scantwin/link';
import { lanesOf } from '../hardware';
import { isLineLengthThePeriod } from './assumptions';
import { activeColours, type Context, conversionOrder, INPUTS } from './context';
import { FIFO_HALF_DEPTH_WORDS, LATENCY_ADC_CLOCKS, TXCLK_DELAY_SECONDS } from './figures';
import type { Values } from './registers';
import { tagsOf } from './tags';
import { codePatternOf, wordPatternOf } from './test-patterns';
import { intervalsOf, spreadFor } from './timing';
import { keyBitOf, layoutOf, maskOf, sentMask, wireOrders, WORD_MASK, type WordLayout } from './word';

/** Datasheet 7.4.18. `pprs` is the same register, clocked 21 times a word. */
const prs: Lfsr = { bits: 21, taps: 0b101, seed: 1, stepsPerWord: 1 };
const pprs: Lfsr = { ...prs, stepsPerWord: 21 };

/** Datasheet table 13. */
export function scramblerOf(r: Values): Scrambler | undefined {
  const mask = WORD_MASK & ~(r.scramblerInhibit0 | (r.scramblerInhibit1 << 7) | (r.scramblerInhibit2 << 14));
  switch (r.scrambler) {
    case 'off':
      return undefined;
    case 'full':
      return {
        kind: 'sequence',
        lfsr: r.scramblerSubmode & 2 ? pprs : prs,
        mask,
        dropsData: (r.scramblerSubmode & 1) === 1,
      };
    case 'sequence-key':
      return { kind: 'key-bit', bit: keyBitOf(r), mask, lfsr: prs };
    case 'data-key':
      return { kind: 'key-bit', bit: keyBitOf(r), mask };
  }
}

/** The bits whose own contents a receiver can get back. */
export function recoverableMask(r: Values): number {
  const scrambler = scramblerOf(r);
  const sent = sentMask(r);
  if (!scrambler) return sent;
  if (scrambler.kind === 'sequence') return scrambler.dropsData ? sent & ~scrambler.mask : sent;
  const keyBit = 1 << scrambler.bit;
  return sent & ~(scrambler.lfsr ? keyBit : 0) & ~(sent & keyBit ? 0 : scrambler.mask);
}

function lanesFor({ r, hardware }: Context): Lane[] {
  const lanes = lanesOf(wireOrders, r.outputFormat, hardware).filter(
    ({ name }) => !(name === 'TXOUT0' && r.txout0Disable),
  );
  const heldClocks: Record<string, number | undefined> = {
    TXCLK: r.lvdsPattern === 'all-high' ? HIGH : r.lvdsPattern === 'all-low' ? LOW : undefined,
    CLKOUT: r.dataClockOnSh2 && !r.clkoutDisable ? undefined : LOW,
  };
  return lanes.map((lane) => ({ ...lane, slots: lane.slots.map((slot) => heldClocks[lane.name] ?? slot) }));
}

function markerOf(r: Values, layout: WordLayout, leadWords: number): LinkFormat['marker'] {
  const bits = maskOf(layout, 'cb4') & recoverableMask(r);
  // A marker that leads its data by more than its own length is over before its line begins.
  const isLongEnough = intervalsOf(r).every((pixels) => pixels * r.channels > leadWords);
  return bits && isLongEnough && r.lvdsPattern === 'off'
    ? { bit: 31 - Math.clz32(bits), leadWords }
    : undefined;
}

/**
 * The words that each line leaves in the FIFO, when only the output is spread and SH_R does not keep to Line Length
 * (7.3.9): the sweep no longer averages out over a line.
 */
export function fifoDriftWords(context: Context): number {
  const { r, hostLinePixels } = context;
  const spread = spreadFor(context);
  if (
    !spread ||
    r.master ||
    hostLinePixels === 0 ||
    r.pllMode !== 'multiply-spread-output' ||
    r.fifoResetAtTrigger
  )
    return 0;
  const mismatchPixels = hostLinePixels - r.lineLength * r.lineMultiplier;
  const isIntervalLeftOut = mismatchPixels === intervalsOf(r)[0] && !isLineLengthThePeriod(context.hardware);
  return isIntervalLeftOut ? 0 : (mismatchPixels * r.channels * spread.width) / 2;
}

export function linkOf(context: Context): LinkSettings {
  const { r } = context;
  const layout = layoutOf(r);
  const latencyWords = LATENCY_ADC_CLOCKS[r.channels];
  const tagLeadWords = r.latencyCompensationOff ? latencyWords : 0;
  const [firstIntervalPixels] = intervalsOf(r);
  const scrambler = scramblerOf(r);
  const keyBit = r.scrambler === 'sequence-key' ? 1 << keyBitOf(r) : 0;
  const parityBits = maskOf(layout, 'parity');
  const driftWords = fifoDriftWords(context);
  const slipsBefore = (scanLine: number): number =>
    Math.trunc((driftWords * scanLine) / FIFO_HALF_DEPTH_WORDS);
  return {
    format: {
      inputs: activeColours(r).map((colour) => INPUTS[colour]),
      wordsPerPixel: r.channels,
      streams: [{ rows: conversionOrder(r), lowBit: layout.dataLowBit, mask: layout.dataMask }],
      lanes: lanesFor(context),
      scrambler: r.lvdsPattern === 'off' ? scrambler : undefined,
      marker: markerOf(r, layout, tagLeadWords),
    },
    latencyWords,
    spread: spreadFor(context),
    clockDelaySeconds: r.txclkDelay && r.outputFormat === 'lvds' ? TXCLK_DELAY_SECONDS : 0,
    tags: tagsOf(r, layout),
    tagLeadWords,
    codePattern: codePatternOf(r, firstIntervalPixels),
    wordPattern: wordPatternOf(r, firstIntervalPixels),
    parity: parityBits ? { bits: parityBits, over: sentMask(r) & ~parityBits & ~keyBit } : undefined,
    slipWords: driftWords
      ? ({ scanLine }) => FIFO_HALF_DEPTH_WORDS * (slipsBefore(scanLine + 1) - slipsBefore(scanLine))
      : undefined,
  };
}
