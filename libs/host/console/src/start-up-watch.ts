import { type Board, Plan, type Setup } from '@scantwin/board';
import { isHalfSetUp, withoutHiddenInputs } from '@scantwin/checks';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { Answer } from './session';

const PASSES_TIME = /^\s*(wait|skip|capture|until|bring-up|scan)\b/i;

/** Why the chip makes no lines, and which steps of its start-up are still to take. */
async function stateOf(board: Board): Promise<{ halts: Diagnostic[]; steps: Diagnostic[] }> {
  const [{ setup, diagnostics }] = await board.perform([{ kind: 'inspect' }]);
  const { decoder } = new Plan(setup as Setup);
  const halts = decoder.halts();
  if (halts.length > 0) return { halts, steps: [] };
  const rules = withoutHiddenInputs([...diagnostics, ...decoder.rules(false)]);
  return { halts, steps: [...decoder.mutes(), ...rules.filter((rule) => isHalfSetUp([rule]))] };
}

/**
 * Lines may pass while a chip is half set up, because the next command may finish the job. Only the end of a script
 * shows that none did. A host that shuts down a chip that has worked makes no mistake.
 */
export class StartUpWatch {
  private wasReady = false;
  private hadLines = false;
  /** Set until a line of the page has passed. It is `missed` once time has passed without one. */
  private page?: 'new' | 'missed';
  private readonly reported = { error: new Set<string>(), warning: new Set<string>() };

  constructor(private readonly board: Board) {}

  /** Call this after each command. */
  async note(line: string, answer: Answer): Promise<void> {
    for (const { severity, code } of answer.diagnostics)
      if (severity !== 'info') this.reported[severity].add(code);
    if (!answer.ok) return;
    if (/^\s*input\b/i.test(line)) this.page = 'width' in answer ? 'new' : undefined;
    if (!PASSES_TIME.test(line) || (this.wasReady && !this.page)) return;
    const { halts, steps } = await stateOf(this.board);
    this.hadLines ||= halts.length === 0;
    this.page &&= halts.length > 0 ? 'missed' : undefined;
    this.wasReady ||= halts.length === 0 && steps.length === 0;
  }

  /** The errors that the end of the script shows. */
  async finish(): Promise<Diagnostic[]> {
    const { error, warning } = this.reported;
    const { halts, steps } = await stateOf(this.board);
    const forgotten = [
      ...halts.filter(() => this.page === 'missed'),
      ...steps.filter(({ code }) => this.hadLines && (!this.wasReady || warning.has(code))),
    ];
    return forgotten
      .filter(({ code }) => !error.has(code))
      .map((entry) => ({ ...entry, severity: 'error', message: `as the script ends, ${entry.message}` }));
  }
}
