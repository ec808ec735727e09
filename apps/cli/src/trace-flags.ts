import type { TraceOptions } from '@scantwin/traces';
import { type Command, Option } from 'commander';
import { numberFlag, repeated } from './options';

const traceFlags = (): Option[] => [
  new Option('--radix <base>', 'what numbers with no prefix or suffix are').choices(['hex', 'dec']),
  new Option(
    '--word-bits <n>',
    "the size of a capture's words, or the clocks in each frame of a list",
  ).argParser(numberFlag('--word-bits', 1, 4096)),
  new Option('--frame-bytes <n>', 'the bytes in each frame, where nothing marks the frames').argParser(
    numberFlag('--frame-bytes', 1, 512),
  ),
  new Option('--columns <names>', 'what the columns are, as in skip,page,address,value,delay-ms'),
  new Option('--only <name>', 'the analyser, table or function to read, where there are several'),
  new Option(
    '--define <macro>',
    'NAME or NAME=VALUE for C, or NAME= if it is not defined; may be repeated',
  ).argParser(repeated),
  new Option('--final-zero <meaning>', "what a table's last entry is, if it is all zeros").choices([
    'end',
    'write',
  ]),
  new Option('--sclk <channel>', "the channel of raw pins that is the chip's SCLK"),
  new Option('--mosi <channel>', 'the channel that is its SDI'),
  new Option('--miso <channel>', 'the channel that is its SDO'),
  new Option('--cs <channel>', 'the channel that is its SEN'),
];

/** The flags that say how to read a list, a table or a capture. `withSetup` has the first two already. */
export function withTraceFlags(command: Command): Command {
  const missing = traceFlags().filter(({ long }) => !command.options.some((option) => option.long === long));
  for (const option of missing) command.addOption(option.helpGroup('How to read a trace:'));
  return command;
}

/** The trace options that were given on the command line. */
export function traceOptionsOf(flags: TraceOptions): TraceOptions {
  const names = traceFlags().map((option) => option.attributeName());
  return Object.fromEntries(
    Object.entries(flags).filter(([name, value]) => names.includes(name) && value !== undefined),
  );
}
