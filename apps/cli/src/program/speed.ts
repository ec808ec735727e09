import { type Command, Option } from 'commander';
import type { BenchFlags } from '../commands/bench';
import type { LoadFlags } from '../commands/paced/load';
import type { StreamFlags } from '../commands/paced/stream';
import {
  numberFlag,
  withBoard,
  withExamples,
  withFaults,
  withSetup,
  withThreads,
  withVerdict,
} from '../options';
import { withTraceFlags } from '../trace-flags';
import { blockSamplesOption } from './boards';

const withPace = (command: Command): Command =>
  command
    .option(
      '--rate <samples>',
      "samples a second on each board (default: the chip's own rate)",
      numberFlag('--rate', 1e3, 1e12, 'real'),
    )
    .option('--seconds <n>', 'for how long', numberFlag('--seconds', 0.1, 86_400, 'real'), 30)
    .option('--fifo-lines <n>', "the depth of the link's FIFO", numberFlag('--fifo-lines', 1, 1e6), 1024)
    .option(
      '--max-latency <ms>',
      'fail if any block comes more than this many milliseconds after a chip would have sent it',
      numberFlag('--max-latency', 0.001, 86_400_000, 'real'),
    );

/** The commands that run against the wall clock. */
export function addSpeedCommands(root: Command): void {
  withExamples(
    withTraceFlags(
      withSetup(withVerdict(withThreads(withFaults(withBoard(withPace(root.command('stream'))))))),
    ),
    'scantwin stream --rate 45e6 | ./receiver',
    'scantwin stream --data words --setup bring-up.txt --seconds 5 --to 127.0.0.1:9000',
  )
    .summary('send paced samples to your own receiver')
    .description(
      'send paced samples to your own receiver, and exit with 1 if it does not keep up. ' +
        'The summary goes to standard error, also when it is JSON. docs/guides/load-test.md gives the form of the bytes',
    )
    .addOption(
      new Option('--data <kind>', "the ADC's codes, or the words on the link's lanes")
        .choices(['codes', 'words'])
        .default('codes'),
    )
    .option(
      '--to <address>',
      'connect to a receiver at this TCP port or HOST:PORT, in place of standard output',
    )
    .option('--page <image>', 'the page, which repeats (default: the test chart)')
    .action(async (flags: StreamFlags) => (await import('../commands/paced/stream')).stream(flags));

  withExamples(
    withBoard(withPace(root.command('load'))),
    'scantwin load --rate 45e6 --seconds 30',
    'scantwin load --connect 127.0.0.1:50051 --rate 10e6 --boards 4 --max-latency 150',
  )
    .summary('load-test the services at a given rate')
    .description(
      'pace the link to the wall clock, and exit with 1 if the rate is not held; it starts the services unless --connect is given',
    )
    .option('--boards <n>', 'how many boards at once', numberFlag('--boards', 1, 256), 1)
    .action(async (flags: LoadFlags) => (await import('../commands/paced/load')).load(flags));

  withExamples(
    withThreads(withBoard(root.command('bench'))),
    'scantwin bench',
    'scantwin bench --threads 2',
    'scantwin bench --services --samples 1e9 --json',
  )
    .description('time the whole chain, beside a baseline from the same run')
    .option('--samples <n>', 'how many samples to time', numberFlag('--samples', 1, 1e13), 200e6)
    .addOption(blockSamplesOption())
    .action(async (flags: BenchFlags) => (await import('../commands/bench')).bench(flags));
}
