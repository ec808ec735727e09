import { checkScript, ConsoleSession, SCRIPT_LIMITS, type SessionOptions } from '@scantwin/console';
import { causeOf, type Diagnostic, diagnostic, InputError } from '@scantwin/diagnostics';
import { decodeText, readBytes } from '@scantwin/files';
import { Host, observed } from '@scantwin/host';
import { isArchive, parseTrace, type TraceOptions } from '@scantwin/traces';
import { isScript, movesCarriage } from './kind';
import { replay } from './replay';

export interface SetupOptions extends SessionOptions, TraceOptions {
  /** What messages call the file. */
  readonly name: string;
}

export interface SetupFile {
  readonly name: string;
  /** How it was read: `console script`, or the form of the trace. */
  readonly form: string;
  /** What was inferred from a trace, and what was left out of it. */
  readonly notes: readonly string[];
  /** For a scan's `setUp`. A line that cannot be carried out is an `InputError`. */
  readonly apply: (host: Host, signal?: AbortSignal) => Promise<void>;
  /** For a scan's `setUpMovesCarriage`. */
  readonly movesCarriage: boolean;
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

/** A host on the same board, whose calls fail once `signal` has aborted. */
const until = (signal: AbortSignal | undefined, { board }: Host): Host =>
  new Host(
    observed(board, { performed: () => signal?.throwIfAborted(), heard: () => signal?.throwIfAborted() }),
  );

/** Takes anything that `run` or `check` reads. What can be refused with no board is refused here. */
export function parseSetup(contents: string | Uint8Array, options: SetupOptions): SetupFile {
  const { name, radix, wordBits, columns } = options;
  const source = typeof contents === 'string' || isArchive(contents) ? contents : decodeText(contents, name);
  const isForRun =
    typeof source === 'string' && (radix ?? wordBits ?? columns) === undefined && isScript(source);
  const trace = isForRun ? undefined : parseTrace(source, name, options);
  const lines = isForRun ? source.split('\n') : [];
  checkScript(lines, name, options);

  const firstLines = new Map<string, number | undefined>();
  async function apply(host: Host, signal?: AbortSignal): Promise<void> {
    const note: Note = (entry, line) => {
      if (!firstLines.has(causeOf(entry))) firstLines.set(causeOf(entry), line);
      host.note([entry]);
    };
    if (!trace) return runScript(until(signal, host), lines, options, note);
    for (const { entry, line } of await replay(until(signal, host), trace, options)) note(entry, line);
  }
  const form = trace?.format ?? 'console script';
  return {
    name,
    form,
    notes: trace?.notes ?? [],
    apply,
    movesCarriage: isForRun && movesCarriage(source),
    lineOf: (entry) => firstLines.get(causeOf(entry)),
  };
}

/** `-` is standard input. */
export async function readSetup(file: string, options: Partial<SetupOptions> = {}): Promise<SetupFile> {
  const name = file === '-' ? 'standard input' : file;
  return parseSetup(await readBytes(file, SCRIPT_LIMITS.bytes), { name, ...options });
}
