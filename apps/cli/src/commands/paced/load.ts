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

/** Enough for the code to be compiled for speed. */
const MAX_WARM_UP_SAMPLES = 90e6;
const CLIENT = 'load (this client)';

/** Takes one board's paced stream, and decodes it as a host would. */
async function drive(
  board: RemoteBoard,
  chain: ReadyStream,
  { rate = chain.samplesPerSecond, seconds, fifoLines, boards }: LoadFlags,
  bar: ProgressBar,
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
    bar.show('load', (tally.lines + lostLines) / wanted);
  }
  return tally;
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
        await chains[index].warmUp(Math.min(flags.rate ?? Infinity, MAX_WARM_UP_SAMPLES / flags.boards));
      }
      const before = await status();
      const started = nowSeconds();
      const tallies = await Promise.all(
        boards.map((board, index) => drive(board, chains[index], flags, bar)),
      );
      const usage = usageBetween(before, await status(), nowSeconds() - started);
      return { tallies, chipRate: chains[0].samplesPerSecond, usage };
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
