import { type Command, Option } from 'commander';
import type { CheckFlags } from '../commands/check';
import type { WavesFlags } from '../commands/waves';
import type { RunFlags } from '../commands/run';
import type { ScanFlags } from '../commands/scan';
import {
  numberFlag,
  repeated,
  setOption,
  withDpi,
  withExamples,
  withJson,
  withSetup,
  withTestBoard,
  withThreads,
  withVerdict,
} from '../options';
import { withTraceFlags } from '../trace-flags';

export const blockSamplesOption = (): Option =>
  new Option('--block-samples <n>', 'about how many samples a block holds; the result is the same').argParser(
    numberFlag('--block-samples', 1, 2 ** 20),
  );

/** The commands that open a board. */
export function addBoardCommands(root: Command): void {
  withExamples(
    withTraceFlags(withSetup(withVerdict(withThreads(withTestBoard(withDpi(root.command('scan'))))))),
    'scantwin scan',
    'scantwin scan photo.jpg --out out --seed 7',
    'scantwin scan page.png --out out --preset cis',
    'scantwin scan photo.jpg --preset flatbed --dpi 300',
    'scantwin scan photo.jpg --setup bring-up.txt --strict',
    'scantwin scan photo.jpg --vary optics.illuminanceLux=500,1000,2000',
  )
    .description('scan an image with the reference firmware, or with your own set-up')
    .argument('[image]', 'PNG, JPEG, TIFF or WebP (default: a test chart)')
    .option('--out <dir>', 'where the files go', 'scantwin-out')
    .addOption(setOption())
    .option(
      '--vary <key=a,b,c>',
      "scan with each value of a field or a board file's key, and compare; may be repeated",
      repeated,
    )
    .addOption(
      new Option('--api <url>', "send the runs of --vary to this REST API's workers").conflicts([
        'services',
        'connect',
        'threads',
      ]),
    )
    .addOption(blockSamplesOption())
    .action(async (image: string | undefined, flags: ScanFlags) =>
      flags.vary
        ? (await import('../commands/sweep')).sweep(image, flags)
        : (await import('../commands/scan')).scan(image, flags),
    );

  withExamples(
    withVerdict(withTestBoard(root.command('run'))),
    'scantwin run bring-up.txt',
    "echo 'read 0:0x02' | scantwin run - --json",
  )
    .description('run console commands against a board')
    .argument('<file>', 'a script, or - for standard input, which on a terminal is a prompt')
    .option('--junit <file>', 'write the expect lines as JUnit XML')
    .action(async (file: string, flags: RunFlags) => (await import('../commands/run')).run(file, flags));

  withExamples(
    withTraceFlags(withTestBoard(root.command('check'))),
    'scantwin check examples/traces/writes.csv',
    'scantwin check capture.csv --clock 15e6 --board mine.yaml',
    'scantwin check capture.sr --sclk D0 --mosi D1 --cs D2',
  )
    .description("replay a host's register writes, and report the set-up and its mistakes")
    .argument('<file>', "a list, C, a memory file, an analyser's export or raw pins; - is standard input")
    .option(
      '--clock <hz>',
      'the input clock, as in 15e6 or 15MHz (default: the highest that the set-up allows)',
    )
    .option('--junit <file>', 'write the mistakes as JUnit XML')
    .action(async (file: string, flags: CheckFlags) =>
      (await import('../commands/check')).check(file, flags),
    );

  withExamples(
    withTestBoard(root.command('waves')),
    'scantwin waves bring-up.txt --out bring-up.vcd --pixels 0:200',
  )
    .description('run a script, and write the pins as a VCD file')
    .argument('<script>', 'console commands; - is standard input')
    .requiredOption('--out <file>', 'the VCD file')
    .option('--from-line <n>', 'the first captured line to draw', numberFlag('--from-line', 0, 1e9), 0)
    .option(
      '--lines <n>',
      'how many lines to draw; any that the script does not capture are captured after it',
      numberFlag('--lines', 0, 1e6),
      1,
    )
    .option('--pixels <from:to>', 'the part of each line to draw, from the start of its SH interval')
    .action(async (script: string, flags: WavesFlags) =>
      (await import('../commands/waves')).waves(script, flags),
    );

  withExamples(withJson(root.command('chips')), 'scantwin chips')
    .description('list the chips, their presets and the sensor profiles')
    .action(async (flags: { json?: boolean }) => (await import('../commands/chips')).chips(flags));
}
