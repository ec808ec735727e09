import { type Board, Plan, type Setup } from '@scantwin/board';
import type { ImageSource } from '@scantwin/images';
import type { Kernels } from '@scantwin/kernels';
import { periodPixels } from '@scantwin/timing';
import { sweepForEver } from './flatbed/bed-feed';
import { Motor } from './flatbed/motor';
import { prepareChain, type ReadyChain } from './prepare';

export interface ReadyStream extends ReadyChain {
  /** Conversions in a line, SH interval included. */
  readonly lineSamples: number;
  /** The rate at which a real chip would make them. */
  readonly samplesPerSecond: number;
  /** Runs the chain, so that its code is compiled for speed before it is timed. */
  readonly warmUp: (samples: number) => Promise<void>;
}

/** A calibrated board that scans one page over and over, for benchmarks and load tests. */
export async function readyStream(board: Board, image: ImageSource, kernels?: Kernels): Promise<ReadyStream> {
  const chain = await prepareChain(board, { kernels });
  const { carriage } = board.info.hardware;
  const motor = carriage && (await Motor.homed(chain.host, carriage));
  await chain.host.image(image, { repeat: true });
  if (motor) await sweepForEver(chain.host, chain.port, motor);
  const [{ setup }] = await chain.host.perform({ kind: 'inspect' });
  const { timing, analog } = new Plan(setup as Setup);
  const channels = analog.channels.length;
  const lineSamples = channels * periodPixels(timing.sequence[0]);
  return {
    ...chain,
    lineSamples,
    samplesPerSecond: channels * timing.pixelClockHz,
    async warmUp(samples) {
      const receive = chain.port.receiver();
      for await (const block of chain.host.listen(Math.ceil(samples / lineSamples))) receive(block);
    },
  };
}
