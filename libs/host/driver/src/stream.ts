import { type Board, Plan } from '@scantwin/board';
import { formatDiagnostic, RunError } from '@scantwin/diagnostics';
import type { ImageSource } from '@scantwin/images';
import type { Kernels } from '@scantwin/kernels';
import type { LinkFormat } from '@scantwin/link';
import { periodPixels } from '@scantwin/timing';
import { adoptChain, inspectChips, runSetUp, type SetUpOptions } from './adopt';
import { Convergence } from './convergence';
import { sweepForEver } from './flatbed/bed-feed';
import { Motor } from './flatbed/motor';
import { prepareChain, type ReadyChain } from './prepare';

export interface StreamOptions extends SetUpOptions {
  readonly kernels?: Kernels;
  /** A warm-up before the page comes, so that the stream starts at the page's top. A flatbed's is on the page. */
  readonly warmUpSamples?: number;
}

export interface ReadyStream extends ReadyChain {
  /** Conversions in a line, SH interval included. */
  readonly lineSamples: number;
  /** The rate at which a real chip would make them. */
  readonly samplesPerSecond: number;
  /** Of chip 0, whose lines the stream has. */
  readonly link: LinkFormat;
  /** Runs the chain, so that its code is compiled for speed before it is timed. */
  readonly warmUp: (samples: number) => Promise<void>;
}

/** A calibrated board that scans one page over and over, for benchmarks and load tests. */
export async function readyStream(
  board: Board,
  image: ImageSource,
  options: StreamOptions = {},
): Promise<ReadyStream> {
  const otherHost = await runSetUp(board, options);
  const chain = otherHost
    ? await adoptChain(otherHost, new Convergence(board.info.hardware))
    : await prepareChain(board, { kernels: options.kernels });
  const { host, port } = chain;
  const plan = new Plan((await inspectChips(host))[0]);
  if (plan.decoder.halts().length > 0) {
    const reasons = host.diagnostics.map((entry) => `\n  ${formatDiagnostic(entry)}`);
    throw new RunError(`the chip makes no lines, so there is no stream${reasons.join('')}`);
  }
  const { sequence, pixelClockHz } = plan.timing;
  const channels = plan.analog.channels.length;
  const lineSamples =
    (channels * sequence.reduce((sum, line) => sum + periodPixels(line), 0)) / sequence.length;
  const warmUp = async (samples: number): Promise<void> => {
    const receive = port.receiver();
    for await (const block of host.listen(Math.ceil(samples / lineSamples))) receive(block);
  };

  const { warmUpSamples } = options;
  const { carriage } = board.info.hardware;
  // Lines that are taken while a carriage stands on its strip would be judged as a white reference.
  if (warmUpSamples && !carriage) await warmUp(warmUpSamples);
  const motor = carriage && (await Motor.homed(host, carriage));
  await host.image(image, { repeat: true });
  if (motor) await sweepForEver(host, port, motor);
  if (warmUpSamples && carriage) await warmUp(warmUpSamples);
  const link = plan.decoder.link().format;
  return { ...chain, lineSamples, samplesPerSecond: channels * pixelClockHz, link, warmUp };
}
