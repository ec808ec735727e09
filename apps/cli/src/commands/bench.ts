import {
  type Board,
  type BoardOptions,
  DEFAULT_BLOCK_SAMPLES,
  openLocalBoard,
  type Stopwatch,
  type ThreadOptions,
} from '@scantwin/board';
import { readyStream } from '@scantwin/driver';
import { type ImageSource, testChart } from '@scantwin/images';
import { type Kernels, plainKernels, simdKernels } from '@scantwin/kernels';
import { boardOptionsOf, isRemote, threadsFor, usingServices } from '../open-board';
import type { BoardFlags } from '../options';
import { columns, print, printJson } from '../output';
import { type Reading, type ServiceUsage, usageBetween, usageLines } from './usage';

export interface BenchFlags extends BoardFlags {
  readonly samples: number;
  readonly blockSamples?: number;
}

interface Timing {
  readonly samples: number;
  readonly seconds: number;
}

interface ChainTiming extends Timing {
  /** The rate at which the chip itself converts, as the preset sets it up. */
  readonly chipMsps: number;
}

interface Measurement extends ChainTiming {
  readonly mode: string;
  readonly baseline: Timing & { readonly name: string };
  /** Each stage's share of the main thread's time, in process. */
  readonly stages?: Readonly<Record<string, number>>;
  readonly services?: readonly ServiceUsage[];
}

/** The plain kernels are slow, and their rate is steady well within this. */
const MAX_PLAIN_SAMPLES = 20e6;
const WARM_UP_SHARE = 0.2;

interface ChainRun {
  readonly image: ImageSource;
  readonly samples: number;
  readonly blockSamples?: number;
  readonly kernels?: Kernels;
  readonly stopwatch?: Stopwatch;
  readonly onStart: () => unknown;
}

/** Times the chain from the sensor to the receiver, on a page that repeats, after calibration and a warm-up. */
async function timeChain(
  board: Board,
  { image, samples: wanted, blockSamples, kernels, stopwatch = (_, work) => work(), onStart }: ChainRun,
): Promise<ChainTiming> {
  const { host, port, lineSamples, samplesPerSecond, warmUp } = await readyStream(board, image, { kernels });
  const receive = port.receiver();
  await warmUp(wanted * WARM_UP_SHARE);
  await onStart();
  const started = performance.now();
  let samples = 0;
  for await (const block of host.listen(Math.ceil(wanted / lineSamples), blockSamples)) {
    for (const line of stopwatch('receiver', () => receive(block)))
      samples += line.periodPixels * line.codes.length;
  }
  return { samples, seconds: (performance.now() - started) / 1e3, chipMsps: samplesPerSecond / 1e6 };
}

async function timeLocal(
  options: BoardOptions,
  run: Omit<ChainRun, 'onStart'>,
  threads?: ThreadOptions,
): Promise<ChainTiming & Pick<Measurement, 'stages'>> {
  const spentMs = new Map<string, number>();
  const stopwatch: Stopwatch = (stage, work) => {
    const started = performance.now();
    const result = work();
    spentMs.set(stage, (spentMs.get(stage) ?? 0) + performance.now() - started);
    return result;
  };
  const board = openLocalBoard(options, { kernels: run.kernels, stopwatch, threads });
  const timing = await timeChain(board, { ...run, stopwatch, onStart: () => spentMs.clear() }).finally(() =>
    board.close(),
  );
  const shares = Object.fromEntries([...spentMs].map(([stage, ms]) => [stage, ms / 1e3 / timing.seconds]));
  return {
    ...timing,
    stages: {
      ...shares,
      [threads ? 'waiting' : 'other']: 1 - Object.values(shares).reduce((sum, share) => sum + share, 0),
    },
  };
}

async function inProcess(flags: BenchFlags, options: BoardOptions, image: ImageSource): Promise<Measurement> {
  const { samples, blockSamples, threads = 1 } = flags;
  const timing = await timeLocal(
    options,
    { image, samples, blockSamples, kernels: simdKernels() },
    threadsFor(flags),
  );
  const plain = await timeLocal(options, {
    image,
    samples: Math.min(samples, MAX_PLAIN_SAMPLES),
    blockSamples,
    kernels: plainKernels(),
  });
  return {
    ...timing,
    mode: threads > 1 ? `in process, on ${threads} threads` : 'in process',
    baseline: { name: 'plain TypeScript kernels', samples: plain.samples, seconds: plain.seconds },
  };
}

async function acrossServices(
  flags: BenchFlags,
  options: BoardOptions,
  image: ImageSource,
): Promise<Measurement> {
  const { connectBoard, stackStatus, words } = await import('@scantwin/rpc');
  const { timeRelay } = await import('./relay-baseline');
  const { samples, blockSamples } = flags;
  let linkBytesPerSample = 0;
  const measured = await usingServices(flags, async (services) => {
    const board = await connectBoard(services, options);
    let before: Reading[] = [];
    const onStart = async (): Promise<void> => {
      for await (const { block } of board.listen(1))
        if (block) linkBytesPerSample = words.bytesPerSample(block.format);
      before = await stackStatus(services.address, services);
    };
    const timing = await timeChain(board, { image, samples, blockSamples, onStart }).finally(() =>
      board.close(),
    );
    return {
      ...timing,
      services: usageBetween(before, await stackStatus(services.address, services), timing.seconds),
    };
  });
  return {
    ...measured,
    mode: 'across the services',
    baseline: {
      name: 'bare gRPC relay',
      ...(await timeRelay(samples, blockSamples ?? DEFAULT_BLOCK_SAMPLES, linkBytesPerSample)),
    },
  };
}

const mspsOf = ({ samples, seconds }: Timing): number => samples / seconds / 1e6;

export async function bench(flags: BenchFlags): Promise<void> {
  const options = await boardOptionsOf(flags);
  const measured = await (isRemote(flags) ? acrossServices : inProcess)(flags, options, await testChart());
  const { samples, seconds, chipMsps, mode, stages, services } = measured;
  const msps = mspsOf(measured);
  const baseline = {
    ...measured.baseline,
    msps: mspsOf(measured.baseline),
    ratio: msps / mspsOf(measured.baseline),
  };
  const realTimeFactor = msps / chipMsps;
  if (flags.json) return printJson({ chip: options.chip, ...measured, msps, realTimeFactor, baseline });
  await print(
    `${(samples / 1e6).toFixed(1)} million samples in ${seconds.toFixed(2)} s, ${mode}`,
    ...columns([
      ['scantwin', `${msps.toFixed(1)} MSPS`, `${realTimeFactor.toFixed(2)} × real time (${chipMsps} MSPS)`],
      [
        baseline.name,
        `${baseline.msps.toFixed(1)} MSPS`,
        `scantwin runs at ${baseline.ratio.toFixed(2)} × this`,
      ],
    ]),
    ...(stages
      ? [
          (flags.threads ?? 1) > 1 ? "Share of the main thread's time" : 'Share of the time',
          ...columns(
            Object.entries(stages).map(([stage, share]) => [
              stage,
              `${(100 * share).toFixed(0).padStart(3)} %`,
            ]),
          ),
        ]
      : []),
    ...(services ? usageLines(services) : []),
  );
}
