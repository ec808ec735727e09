import type { LinkSettings } from '@scantwin/link';
import { lanesOf } from '../hardware';
import { type Context, INPUTS, isOddPixel, samplingOf } from './context';
import { LATENCY_CLOCKS, TOP_CODE } from './figures';
import { CHANNELS } from './registers';
import { codePatternOf, isLvdsTest, padRuns, patternOf } from './test-patterns';
import { CHANNEL_BITS, wireOrders, withEmptyPads } from './word';

export function linkOf(context: Context): LinkSettings {
  const { r, hardware, clockHz } = context;
  const lanes = lanesOf(wireOrders, r.lanes, hardware);
  const isCds = samplingOf(context) === 'cds';
  const frameBits = (scanLine: number): number[] =>
    [0, 1].map((pixel) => Number(!isCds || isOddPixel(context, scanLine, pixel)));
  return {
    format: {
      inputs: Object.values(INPUTS),
      wordsPerPixel: 1,
      streams: CHANNELS.map((_, row) => ({ rows: [row], lowBit: CHANNEL_BITS * row, mask: TOP_CODE })),
      lanes: isLvdsTest(patternOf(r)) ? lanes : withEmptyPads(lanes),
    },
    latencyWords: LATENCY_CLOCKS,
    // With two lanes both of TXCLK's edges carry data, so it runs half a bit late.
    clockDelaySeconds: r.lanes === 'dual' ? 0.5 / (CHANNEL_BITS * clockHz) : 0,
    tags: (line, plane) =>
      plane === 0 ? padRuns(context, line) : [{ fromWord: 0, words: frameBits(line.scanLine) }],
    codePattern: codePatternOf(context),
  };
}
