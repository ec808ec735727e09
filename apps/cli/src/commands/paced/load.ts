import { availableParallelism } from 'node:os';
import { readyStream, type ReadyStream } from '@scantwin/driver';
import { testChart } from '@scantwin/images';
import { connectBoard, type RemoteBoard, stackStatus } from '@scantwin/rpc';
import { nowSeconds, processUsage } from '@scantwin/runtime';
import { boardOptionsOf, usingServices } from '../../open-board';
import type { BoardFlags } from '../../options';
import { print, printJson, ProgressBar } from '../../output';
import { byProcess, type Reading, usageBetween, usageLines } from '../usage';
import { bottleneckOf } from './bottleneck';
import { arrivalSize, loadBlockSamples, pacedLines } from './sizes';
import { type PacedFlags, Tally } from './tally';
import { judge, resultLines } from './verdict';

export interface LoadFlags extends BoardFlags, PacedFlags {
  readonly boards: number;
}

/** A warm-up is the test itself, for long enough that each process compiles its code for speed. It is not judged. */
const MAX_WARM_UP = { seconds: 3, samples: 240e6 };
const CLIENT = 'load (this client)';

/** Takes one board's paced stream, and decodes it as a host would. */
async function drive(
  board: RemoteBoard,
  chain: ReadyStream,
  { rate = chain.samplesPerSecond, seconds, fifoLines, boards }: LoadFlags,
  onProgress: (share: number) => void,
): Promise<Tally> {
  const wanted = pacedLines(chain, rate, seconds);
  const pace = { samplesPerSecond: rate, fifoLines };
  const blockSamples = loadBlockSamples(rate, boards, fifoLines * chain.lineSamples);
  const blocks = board.listen(wanted, { pace, checksums: true, blockSamples });
  const receive = chain.port.receiver();
  const tally = new Tally(rate, fifoLines);
  for await (const { block, lostLines, dueSeconds, isChecksumWrong } of blocks) {
    tally.lostLines = lostLines;
    if (!block) continue;
    tally.add({ ...arrivalSize(block), dueSeconds, arrivedSeconds: nowSeconds() });
    tally.checksumErrors += Number(isChecksumWrong);
    receive(block);
    onProgress((tally.lines + lostLines) / wanted);
  }
  return tally;
}

function warmUpSeconds({ rate, seconds, boards }: LoadFlags, chipRate: number): number {
  return Math.min(seconds, MAX_WARM_UP.seconds, MAX_WARM_UP.samples / boards / (rate ?? chipRate));
}

export async function load(flags: LoadFlags): Promise<void> {
  const options = await boardOptionsOf(flags);
  const image = await testChart();
  const bar = new ProgressBar();

  const { tallies, chipRate, usage } = await usingServices(flags, async (connection) => {
    const status = async (): Promise<Reading[]> => [
      ...(await stackStatus(connection.address, connection)),
      { name: CLIENT, ...processUsage() },
    ];
    const boards: RemoteBoard[] = [];
    try {
      const chains: ReadyStream[] = [];
      for (let index = 0; index < flags.boards; index++) {
        const seed = ((options.seed ?? 1) + index) % 2 ** 32;
        boards.push(await connectBoard(connection, { ...options, seed }));
        chains.push(await readyStream(boards[index], image));
      }
      const chipRate = chains[0].samplesPerSecond;
      const driveAll = (name: string, seconds: number): Promise<Tally[]> => {
        const onProgress = (share: number): void => bar.show(name, share);
        return Promise.all(
          boards.map((board, index) => drive(board, chains[index], { ...flags, seconds }, onProgress)),
        );
      };
      await driveAll('warm-up', warmUpSeconds(flags, chipRate));
      const before = await status();
      const started = nowSeconds();
      const tallies = await driveAll('load', flags.seconds);
      const usage = usageBetween(before, await status(), nowSeconds() - started);
      return { tallies, chipRate, usage };
    } finally {
      bar.clear();
      await Promise.all(boards.map((board) => board.close()));
    }
  });

  const result = judge(tallies, { askedSeconds: flags.seconds, chipRate, maxLatencyMs: flags.maxLatency });
  const cores = flags.connect === undefined ? availableParallelism() : undefined;
  const bottleneck = result.held ? undefined : bottleneckOf(byProcess(usage), cores);
  if (!result.held) process.exitCode = 1;
  if (!flags.json) return print(...resultLines(result, flags.seconds, bottleneck), ...usageLines(usage));
  const [services, client] = [usage.slice(0, -1), usage.at(-1)];
  await printJson({ chip: options.chip, ...result, bottleneck, services, client });
}
