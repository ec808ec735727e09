import { type Command, Option } from 'commander';
import type { ExecFlags } from '../commands/exec';
import type { RegistersFlags } from '../commands/registers';
import type { RunFlags } from '../commands/run';
import type { VectorsFlags } from '../commands/vectors';
import { numberFlag, withExamples, withJson, withTestBoard, withVerdict } from '../options';

/** The commands that bring the twin to software in other languages. */
export function addHostSoftwareCommands(root: Command): void {
  withExamples(withTestBoard(root.command('console')), 'scantwin console --chip lm98640')
    .description('a prompt for console commands, with completion')
    .action(async (flags: RunFlags) => (await import('../commands/run')).run('-', flags));

  withExamples(
    withVerdict(withTestBoard(root.command('exec'))),
    'scantwin exec -- ./firmware',
    'scantwin exec --strict -- python3 bring_up.py',
    'scantwin exec --page photo.jpg --out scanned -- ./firmware',
  )
    .description(
      'run a Linux program whose spidev, GPIO and V4L2 devices reach a twin, and print the diagnostics afterwards',
    )
    .argument('<program...>', 'the program and its arguments, after --')
    .option('--device <path>', 'the device that the program opens', '/dev/spidev0.0')
    .option('--before <file>', "a set-up to apply first, such as the host's line timing")
    .option(
      '--wall-clock',
      'count all time between calls as board time, and not only what the program asks for or measures',
    )
    .option('--page <image>', 'the page on the glass (default: the test chart)')
    .option(
      '--out <dir>',
      'when the program has ended, scan the page with the chip as it was left, into this folder',
    )
    .action(async (program: string[], flags: ExecFlags) =>
      (await import('../commands/exec')).exec(program, flags),
    );

  withExamples(
    withTestBoard(root.command('vectors')),
    'scantwin vectors --out vectors',
    'scantwin vectors bring-up.txt --lines 4 --out vectors',
  )
    .description('write link words and expected pixels for $readmemh')
    .argument(
      '[script]',
      'console commands that set the chip up (default: the reference driver, on the test chart)',
    )
    .option('--out <dir>', 'where the files go', 'scantwin-out')
    .option('--lines <n>', 'how many lines to write', numberFlag('--lines', 1, 256), 2)
    .option(
      '--latency',
      "start with the line's timing, as on the pins: idle words first, for the pipeline's latency",
    )
    .action(async (script: string | undefined, flags: VectorsFlags) =>
      (await import('../commands/vectors')).vectors(script, flags),
    );

  withExamples(
    withJson(root.command('registers')),
    'scantwin registers --format c > lm98722.h',
    'scantwin registers --chip lm98620',
  )
    .description("print a chip's register table")
    .option('--chip <name>', 'the analog front end (default: lm98722)')
    .addOption(
      new Option('--format <format>').choices(['c', 'json', 'systemrdl', 'markdown']).default('markdown'),
    )
    .option('--out <file>', 'write it to a file')
    .action(async (flags: RegistersFlags) => (await import('../commands/registers')).registers(flags));
}
