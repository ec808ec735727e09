import { checkScript, ConsoleSession, SCRIPT_LIMITS, type SessionOptions } from '@scantwin/console';
import { causeOf, type Diagnostic, diagnostic, InputError } from '@scantwin/diagnostics';
import { readText } from '@scantwin/files';
import type { Host } from '@scantwin/host';
import { parseTrace, type TraceOptions } from '@scantwin/traces';
import { isScript } from './kind';
import { replay } from './replay';

export interface SetupOptions extends SessionOptions, TraceOptions {
  /** What messages call the file. Its path by default. */
  readonly name?: string;
}

export interface SetupFile {
  readonly name: string;
  /** How it was read: `console script`, or the form of the trace. */
  readonly form: string;
  /** For a scan's `setUp`. A line that cannot be carried out is an `InputError`. */
  readonly apply: (host: Host) => Promise<void>;
  /** The line of the file that first brought a diagnostic, if one did. */
  readonly lineOf: (entry: Diagnostic) => number | undefined;
}

type Note = (entry: Diagnostic, line: number | undefined) => void;

async function runScript(
  host: Host,
  lines: readonly string[],
  options: SetupOptions,
  note: Note,
): Promise<void> {
  const session = new ConsoleSession(host.board, options);
  for (const [index, line] of lines.entries()) {
    const answer = await session.execute(line, index + 1);
    for (const entry of answer?.diagnostics ?? []) note(entry, index + 1);
    if (answer?.ok !== false) continue;
    if (!answer.unmet) throw new InputError(`${options.name}, ${answer.error}`);
    note(diagnostic('expect-failed', `in the set-up's ${answer.error}`), undefined);
  }
}

/** Reads anything that `run` or `check` reads. What can be refused with no board is refused here. */
export async function readSetup(file: string, given: SetupOptions = {}): Promise<SetupFile> {
  const { name = file === '-' ? 'standard input' : file, radix, wordBits } = given;
  const text = await readText(file, SCRIPT_LIMITS.bytes);
  const trace =
    radix === undefined && wordBits === undefined && isScript(text)
      ? undefined
      : parseTrace(text, name, given);
  const lines = trace ? [] : text.split('\n');
  checkScript(lines, name);

  const firstLines = new Map<string, number | undefined>();
  async function apply(host: Host): Promise<void> {
    const note: Note = (entry, line) => {
      if (!firstLines.has(causeOf(entry))) firstLines.set(causeOf(entry), line);
      host.note([entry]);
    };
    if (!trace) return runScript(host, lines, { ...given, name }, note);
    for (const { entry, line } of await replay(host, trace, given)) note(entry, line);
  }
  return {
    name,
    form: trace?.format ?? 'console script',
    apply,
    lineOf: (entry) => firstLines.get(causeOf(entry)),
  };
}
