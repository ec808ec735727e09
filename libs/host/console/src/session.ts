import type { Board } from '@scantwin/board';
import { chipNamed } from '@scantwin/chips';
import { type Diagnostic, DiagnosticLog, InputError } from '@scantwin/diagnostics';
import { MAX_LINE_LENGTH } from '@scantwin/files';
import { Coverage, Host, observed, Recorder } from '@scantwin/host';
import type { CommandContext, Result } from './command';
import { Unmet } from './commands/expectations';
import { match, namesFile, wordsOf } from './grammar';

export const SCRIPT_LIMITS = { bytes: 256 << 20, lineLength: MAX_LINE_LENGTH } as const;

export interface SessionOptions {
  /** Turns a file's name into its path. Without it, commands that name a file are refused. */
  readonly resolve?: (file: string) => string;
}

/** A failure is `unmet` if the line was good and its expectation did not hold. */
export type Answer = { readonly diagnostics: readonly Diagnostic[] } & (
  ({ readonly ok: true } & Result) | { readonly ok: false; readonly error: string; readonly unmet?: true }
);

/** Refuses a script with an unknown command, a wrong number of arguments or a file that it may not name, before any of it has run. */
export function checkScript(lines: readonly string[], name: string, { resolve }: SessionOptions): void {
  lines.forEach((line, index) => {
    try {
      const words = wordsOf(line);
      if (words.length === 0) return;
      const { command, args } = match(words);
      if (!resolve && namesFile(command, args)) refuseFiles();
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`${name}, line ${index + 1}: ${error.message}`)
        : error;
    }
  });
}

/** Runs console commands against a board, one line at a time. */
export class ConsoleSession {
  readonly context: CommandContext;

  constructor(board: Board, { resolve = refuseFiles }: SessionOptions = {}) {
    const [coverage, recorder] = [new Coverage(chipNamed(board.info.chip)), new Recorder(board.info)];
    this.context = {
      host: new Host(observed(board, coverage, recorder)),
      resolve,
      coverage: () => coverage.report(),
      script: () => recorder.script,
      unexpected: new DiagnosticLog(),
      lastCapture: [],
    };
  }

  /** A blank line or a comment has no answer. Bad input and unmet expectations are answers; any other failure is thrown. */
  async execute(line: string, lineNumber: number): Promise<Answer | undefined> {
    try {
      if (line.length > SCRIPT_LIMITS.lineLength)
        throw new InputError(`the line is longer than the limit of ${SCRIPT_LIMITS.lineLength >> 20} MiB`);
      const words = wordsOf(line);
      if (words.length === 0) return undefined;
      const { command, args } = match(words);
      return {
        ok: true,
        ...((await command.run(args, this.context)) ?? {}),
        diagnostics: this.takeDiagnostics(),
      };
    } catch (error) {
      if (!(error instanceof InputError || error instanceof Unmet)) throw error;
      return {
        ok: false,
        error: `line ${lineNumber}: ${error.message}`,
        ...(error instanceof Unmet && { unmet: true }),
        diagnostics: this.takeDiagnostics(),
      };
    }
  }

  private takeDiagnostics(): Diagnostic[] {
    const diagnostics = this.context.host.takeDiagnostics();
    this.context.unexpected.add(...diagnostics);
    return diagnostics;
  }
}

function refuseFiles(): never {
  throw new InputError('commands that name a file are refused here');
}
