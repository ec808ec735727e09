import { type FailOn, InputError } from '@scantwin/diagnostics';
import type { ConnectOptions } from '@scantwin/rpc';
import { type Command, Option } from 'commander';

export interface BoardFlags {
  readonly chip?: string;
  readonly seed?: number;
  readonly board?: string;
  readonly preset?: string;
  readonly ideal?: boolean;
  readonly threads?: number;
  readonly services?: boolean;
  readonly connect?: string;
  /** Not a flag: the services of a command that opens several boards on them. */
  readonly running?: ConnectOptions;
  readonly json?: boolean;
}

export interface TestFlags extends BoardFlags {
  readonly fault?: readonly string[];
  readonly record?: string;
  readonly coverage?: string;
}

export interface VerdictFlags {
  readonly strict?: boolean;
  readonly failOn?: FailOn;
}

export interface SetupFlags {
  readonly setup?: string;
  readonly radix?: 'hex' | 'dec';
  readonly wordBits?: number;
}

export interface ListenFlags {
  readonly consolePort?: number;
  readonly host: string;
  readonly grpcPort: number;
  readonly httpPort: number;
  readonly data: string;
  readonly json?: boolean;
}

/** A parser for a flag's number, which may be written as 45e6 or 0x10. */
export const numberFlag =
  (flag: string, min: number, max: number, kind: 'whole' | 'real' = 'whole') =>
  (text: string): number => {
    const value = text.trim() === '' ? NaN : Number(text.replaceAll('_', ''));
    if (value >= min && value <= max && (kind === 'real' || Number.isInteger(value))) return value;
    throw new InputError(
      `${flag} must be a ${kind === 'whole' ? 'whole ' : ''}number from ${min} to ${max}, not "${text}"`,
    );
  };

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const setOption = (): Option =>
  new Option('--set <field=code>', 'write a field after calibration; may be repeated').argParser(repeated);

export const withJson = (command: Command): Command => command.option('--json', 'give the result as JSON');

/** The flags that say which board. */
export const withBoardChoice = (command: Command): Command =>
  withJson(command)
    .option('--chip <name>', 'the analog front end (default: lm98722)')
    .option(
      '--seed <n>',
      "picks the noise and this part's mismatch (default: 1)",
      numberFlag('--seed', 0, 2 ** 32 - 1),
    )
    .option('--preset <name>', 'a sensor, wiring and firmware that go together; `scantwin chips` lists them')
    .option('--board <file>', 'your own sensor, wiring and delays, in YAML or JSON')
    .option('--ideal', 'no noise, mismatch, non-linearity, crosstalk or blur');

/** Those, and the flags that say where it runs. */
export const withBoard = (command: Command): Command =>
  withBoardChoice(command)
    .addOption(
      new Option(
        '--services',
        'start the four services as local processes, and use them over gRPC',
      ).conflicts('connect'),
    )
    .option('--connect <address>', "use running services; the front end's HOST:PORT");

/** Each has its own kernels, and takes some 30 MB. */
const MAX_THREADS = 64;

export const withThreads = (command: Command): Command =>
  command.addOption(
    new Option(
      '--threads <n>',
      `how many threads make the lines, 1 to ${MAX_THREADS}: use at most one for each core. The result is the same (default: 1)`,
    )
      .argParser(numberFlag('--threads', 1, MAX_THREADS))
      .conflicts(['services', 'connect']),
  );

export const withDpi = (command: Command): Command =>
  command.option(
    '--dpi <n>',
    'the resolution, on a board with a carriage: 75 to 600 with --preset flatbed (default: the highest)',
    numberFlag('--dpi', 1, 9600),
  );

export const withFaults = (command: Command): Command =>
  command.option(
    '--fault <fault>',
    'a fault and its settings, in quotes, as in "dust count=3 after=100"; may be repeated',
    repeated,
  );

/** A board's flags, and those that help a test. */
export const withTestBoard = (command: Command): Command =>
  withFaults(withBoard(command))
    .option('--record <file>', 'write all that the host did, as a console script')
    .option('--coverage <file>', 'write which registers, fields and modes the host touched, as JSON');

/** The flags that let diagnostics decide the exit status. */
export const withVerdict = (command: Command): Command =>
  command
    .option('--strict', 'exit with 1 if the host made a mistake; the same as --fail-on error')
    .addOption(
      new Option('--fail-on <severity>', 'exit with 1 on a diagnostic of this severity or worse').choices([
        'error',
        'warning',
      ]),
    );

/** The flags that name a set-up file, and say how to read it. */
export const withSetup = (command: Command): Command =>
  command
    .option('--setup <file>', 'only this file sets the chip up: anything that run or check reads')
    .addOption(
      new Option('--radix <base>', "what a set-up list's numbers with no prefix are").choices(['hex', 'dec']),
    )
    .option(
      '--word-bits <n>',
      "the size of a set-up capture's words, or the clocks in each frame of a list",
      numberFlag('--word-bits', 1, 4096),
    );

export const withExamples = (command: Command, ...examples: string[]): Command =>
  command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);

export const consolePortOf = ({ consolePort, httpPort }: ListenFlags): number =>
  consolePort ?? (httpPort === 0 ? 0 : 5025);
