import { existsSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import {
  answerJson,
  answerText,
  complete,
  ConsoleSession,
  SCRIPT_LIMITS,
  StartUpWatch,
} from '@scantwin/console';
import { causeOf, type Diagnostic, DiagnosticLog, failures, formatDiagnostic } from '@scantwin/diagnostics';
import { textLines, writeWhole } from '@scantwin/files';
import { junitXml, type TestCase } from '../junit';
import type { TestFlags, VerdictFlags } from '../options';
import { print, reader } from '../output';
import { usingTestBoard } from '../test-aids';

export interface RunFlags extends TestFlags, VerdictFlags {
  readonly junit?: string;
}

/** A file that a script names is looked for in the current folder, and then beside the script. */
export const resolveFrom =
  (script: string) =>
  (file: string): string => {
    const beside = path.resolve(path.dirname(script), file);
    return !existsSync(file) && existsSync(beside) ? beside : file;
  };

/** A prompt, with completion and history. */
async function* typedLines({ context: { host } }: ConsoleSession): AsyncGenerator<string> {
  const terminal = createInterface({
    input: process.stdin,
    output: process.stderr,
    prompt: `${host.chip.name}> `,
    completer: (line: string) => complete(line, host.chip),
  });
  let isOpen = true;
  terminal.on('close', () => (isOpen = false));
  console.error('"help" lists the commands, Tab completes, and "quit" or Ctrl-D ends.');
  terminal.prompt();
  for await (const line of terminal) {
    if (/^\s*(quit|exit)\s*$/i.test(line)) break;
    yield line;
    if (isOpen) terminal.prompt();
  }
  terminal.close();
}

/** Prints a diagnostic where it first comes, and counts the later lines that bring it. */
class Repeats {
  private readonly causes = new Map<string, { code: string; line: number; repeats: number }>();

  print(entry: Diagnostic, line: number): void {
    const first = this.causes.get(causeOf(entry));
    if (first) return void first.repeats++;
    this.causes.set(causeOf(entry), { code: entry.code, line, repeats: 0 });
    console.error(`line ${line}: ${formatDiagnostic(entry)}`);
  }

  /** Prints the counts, and starts afresh. */
  flush(): void {
    for (const { code, line, repeats } of this.causes.values())
      if (repeats > 0)
        console.error(
          `line ${line}: ${code} was repeated on ${repeats} later script line${repeats === 1 ? '' : 's'}`,
        );
    this.causes.clear();
  }
}

export function run(script: string, flags: RunFlags): Promise<void> {
  return usingTestBoard(flags, async (board) => {
    const session = new ConsoleSession(board, { resolve: resolveFrom(script) });
    const isTyped = script === '-' && process.stdin.isTTY;
    const cases: TestCase[] = [];
    const log = new DiagnosticLog();
    const repeats = new Repeats();
    const startUp = (flags.strict || flags.failOn) && !isTyped ? new StartUpWatch(board) : undefined;
    // Standard input may have no end.
    reader.isVerdictPending = script !== '-' || startUp !== undefined;
    let lineNumber = 0;
    for await (const line of isTyped ? typedLines(session) : textLines(script, SCRIPT_LIMITS.bytes)) {
      const answer = await session.execute(line, ++lineNumber);
      if (!answer) continue;
      await startUp?.note(line, answer);
      await print(...(flags.json ? [answerJson(answer)] : answerText(answer)));
      if (!flags.json) for (const entry of answer.diagnostics) repeats.print(entry, lineNumber);
      if (isTyped) repeats.flush();
      if (!answer.ok) console.error(`${answer.unmet ? 'failed' : 'error'}: ${answer.error}`);
      log.add(...failures(answer.diagnostics, flags).map((entry) => ({ ...entry, line: lineNumber })));
      const name = `line ${lineNumber}: ${line.trim().slice(0, 200)}`;
      if (!answer.ok)
        cases.push(answer.unmet ? { name, failure: answer.error } : { name, error: answer.error });
      else if (/^\s*expect\b/i.test(line)) cases.push({ name });
    }

    for (const entry of (await startUp?.finish()) ?? []) {
      repeats.print(entry, lineNumber);
      log.add({ ...entry, line: lineNumber });
    }
    repeats.flush();
    const mistakes = log.list().map((entry) => `line ${entry.line}: ${formatDiagnostic(entry)}`);
    if (flags.strict || flags.failOn)
      cases.push({ name: 'no host mistakes', failure: mistakes.join('\n') || undefined });
    if (flags.junit)
      await writeWhole(
        flags.junit,
        junitXml(script, cases.length > 0 ? cases : [{ name: 'the script runs' }]),
      );
    if (!isTyped)
      process.exitCode = cases.some(({ error }) => error) ? 2 : cases.some(({ failure }) => failure) ? 1 : 0;
  });
}
