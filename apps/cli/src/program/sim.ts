import { type Command, Option } from 'commander';
import type { SimFlags } from '../commands/sim';
import { withExamples, withTestBoard, withVerdict } from '../options';

export function addSimCommand(root: Command): void {
  withExamples(
    withVerdict(withTestBoard(root.command('sim'))),
    'scantwin sim --top bench --strict bench.v host.v',
    'scantwin sim --simulator verilator --top bench -- --trace bench.v',
    'scantwin sim --simulator verilator --flags',
  )
    .description("compile and run an HDL bench that has a chip's module in it, and print the diagnostics")
    .argument('[files...]', "the bench's files and +plusargs; after --, options for the compiler too")
    .addOption(new Option('--simulator <name>').choices(['icarus', 'verilator']).default('icarus'))
    .option('--top <module>', "the bench's top module")
    .option('--before <script>', 'console commands to run on the board before the simulation starts')
    .option('--page <image>', 'the page that --out scans (default: the test chart)')
    .option(
      '--out <dir>',
      'when the bench has ended, scan the page with the chip as it was left, into this folder',
    )
    .option('--build-dir <dir>', 'keep the compiled bench here, so that Verilator can use it again')
    .option('--flags', "only print the simulator's flags, for a makefile of your own")
    .action(async (files: string[], flags: SimFlags) => (await import('../commands/sim')).sim(files, flags));
}
