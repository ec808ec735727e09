import { createHistogram, type RecordableHistogram } from 'node:perf_hooks';
import { readyStream, type ReadyStream } from '@scantwin/driver';
import { testChart } from '@scantwin/images';
import { connectBoard, type RemoteBoard, stackStatus } from '@scantwin/rpc';
import { boardOptionsOf, usingServices } from '../open-board';
import type { BoardFlags } from '../options';
import { columns, print, printJson, ProgressBar } from '../output';
import { usageBetween, usageLines } from './usage';

export interface LoadFlags extends BoardFlags {
  readonly rate?: number;
  readonly seconds: number;
  readonly boards: number;
  readonly fifoLines: number;
}

/** One board's run. */
interface Tally {
  lines: number;
  lostLines: number;
  lateLines: number;
  checksumErrors: number;
  samples: number;
  /** From when the first sample was due to when the last had come. */
  seconds: number;
}

/** The share of the rate that counts as holding it: the last block's own latency is in the time. */
const HELD = 0.99;
const MAX_WARM_UP_SAMPLES = 90e6;

const nowSeconds = (): number => (performance.timeOrigin + performance.now()) / 1e3;

async function drive(
  board: RemoteBoard,
  chain: ReadyStream,
  rate: number,
  flags: LoadFlags,
  latencies: RecordableHistogram,
  bar: ProgressBar,
): Promise<Tally> {
  const { lineSamples, port } = chain;
  const wanted = Math.ceil((rate * flags.seconds) / lineSamples);
  // A line is late if a FIFO of this depth would have run over while the host waited for it.
  const lateSeconds = (flags.fifoLines * lineSamples) / rate;
  // Blocks of at most 10 ms, so that a slow rate's latency is not all in the filling of one.
  const options = {
    pace: { samplesPerSecond: rate, fifoLines: flags.fifoLines },
    checksums: true,
    blockSamples: Math.min(Math.ceil(rate / 100), 2 ** 19),
  };
  const receive = port.receiver();
  const tally = { lines: 0, lostLines: 0, lateLines: 0, checksumErrors: 0, samples: 0, seconds: 0 };
  let startSeconds: number | undefined;
  for await (const { block, lostLines, dueSeconds, isChecksumWrong } of board.listen(wanted, options)) {
    tally.lostLines = lostLines;
    if (!block) continue;
    const latency = Math.max(nowSeconds() - dueSeconds, 1e-6);
    const lines = receive(block).length;
    startSeconds ??= dueSeconds - (block.lines.length * lineSamples) / rate;
    latencies.record(Math.ceil(1e6 * latency));
    tally.lines += lines;
    tally.samples += lines * lineSamples;
    tally.lateLines += latency > lateSeconds ? lines : 0;
    tally.checksumErrors += Number(isChecksumWrong);
    tally.seconds = dueSeconds + latency - startSeconds;
    bar.show('load', (tally.lines + lostLines) / wanted);
  }
  return tally;
}

export async function load(flags: LoadFlags): Promise<void> {
  const options = await boardOptionsOf(flags);
  const image = await testChart();
  const latencies = createHistogram();
  const bar = new ProgressBar();

  const { tallies, rate, chipRate, services } = await usingServices(flags, async (connection) => {
    const boards: RemoteBoard[] = [];
    try {
      const chains: ReadyStream[] = [];
      for (let index = 0; index < flags.boards; index++) {
        boards.push(
          await connectBoard(connection, { ...options, seed: ((options.seed ?? 1) + index) % 2 ** 32 }),
        );
        chains.push(await readyStream(boards[index], image));
        await chains[index].warmUp(Math.min(flags.rate ?? Infinity, MAX_WARM_UP_SAMPLES) / flags.boards);
      }
      const chipRate = chains[0].samplesPerSecond;
      const rate = flags.rate ?? chipRate;
      const before = await stackStatus(connection.address, connection);
      const started = nowSeconds();
      const tallies = await Promise.all(
        boards.map((board, index) => drive(board, chains[index], rate, flags, latencies, bar)),
      );
      return {
        tallies,
        rate,
        chipRate,
        services: usageBetween(
          before,
          await stackStatus(connection.address, connection),
          nowSeconds() - started,
        ),
      };
    } finally {
      bar.clear();
      await Promise.all(boards.map((board) => board.close()));
    }
  });

  const total = (key: keyof Tally): number => tallies.reduce((sum, tally) => sum + tally[key], 0);
  const seconds = Math.max(...tallies.map((tally) => tally.seconds));
  const msps = total('samples') / seconds / 1e6;
  const milliseconds = (percentile: number): number => latencies.percentile(percentile) / 1e3;
  const latencyMs = {
    p50: milliseconds(50),
    p90: milliseconds(90),
    p99: milliseconds(99),
    max: latencies.max / 1e3,
  };
  const counts = {
    lines: total('lines'),
    lateLines: total('lateLines'),
    lostLines: total('lostLines'),
    checksumErrors: total('checksumErrors'),
  };
  const keptUp =
    (1e6 * msps) / flags.boards >= HELD * rate * (flags.seconds / (flags.seconds + latencyMs.p50 / 1e3));
  const held = keptUp && counts.lateLines + counts.lostLines + counts.checksumErrors === 0;
  const realTimeFactor = (1e6 * msps) / flags.boards / chipRate;
  if (!held) process.exitCode = 1;

  if (flags.json)
    return printJson({
      chip: options.chip,
      held,
      rate,
      boards: flags.boards,
      samples: total('samples'),
      seconds,
      msps,
      realTimeFactor,
      ...counts,
      latencyMs,
      services,
    });
  await print(
    `${rate / 1e6} MSPS on ${flags.boards} board${flags.boards > 1 ? 's' : ''} for ${flags.seconds} s: ${held ? 'held' : 'NOT HELD'}`,
    ...columns([
      [
        'sustained',
        `${msps.toFixed(2)} MSPS, ${realTimeFactor.toFixed(2)} × real time${flags.boards > 1 ? ' on each board' : ''}`,
      ],
      ['lines', `${counts.lines} received, ${counts.lateLines} late, ${counts.lostLines} lost`],
      ['checksum errors', String(counts.checksumErrors)],
      [
        'latency',
        Object.entries(latencyMs)
          .map(([name, ms]) => `${name} ${ms.toFixed(1)} ms`)
          .join(', '),
      ],
    ]),
    ...usageLines(services),
  );
}
