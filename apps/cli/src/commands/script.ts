import type { Board } from '@scantwin/board';
import { ConsoleSession, SCRIPT_LIMITS } from '@scantwin/console';
import { type DiagnosticLog, InputError } from '@scantwin/diagnostics';
import { textLines } from '@scantwin/files';
import { Host } from '@scantwin/host';
import { resolveFrom } from './run';

/** Runs a script that sets a board up for another command. It stops at the first line that fails. */
export async function runQuietly(board: Board, script: string, log: DiagnosticLog): Promise<Host> {
  const session = new ConsoleSession(board, { resolve: resolveFrom(script) });
  let lineNumber = 0;
  for await (const line of textLines(script, SCRIPT_LIMITS.bytes)) {
    const answer = await session.execute(line, ++lineNumber);
    if (answer?.ok === false) throw new InputError(answer.error);
    log.add(...(answer?.diagnostics ?? []));
  }
  return new Host(board);
}
