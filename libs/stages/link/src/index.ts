export { encodeBlock, type WordBlock, wordsIn } from './encode';
export { HIGH, type Lane, type LinkFormat, LOW, type Scrambler } from './format';
export { laneValues } from './lanes';
export { type Lfsr, lfsrSequence } from './lfsr';
export { type CarriedLane, packingOf } from './packing';
export { receive, type ReceivedLine } from './receiver';
export type { LinkSettings, WordRun } from './settings';
