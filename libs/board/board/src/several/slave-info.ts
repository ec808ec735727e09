import { hardwareSeenBy } from '@scantwin/chips';
import { RandomSource } from '@scantwin/kernels';
import type { BoardInfo } from '../info';

/** A slave as a board of its own. It is another part than chip 0, so it has another seed. */
export const slaveInfo = (board: BoardInfo, position: number): BoardInfo => ({
  ...board,
  seed: new RandomSource(board.seed, `chip ${position}`).bits() >>> 0,
  hardware: hardwareSeenBy(board.hardware, position),
});
