import { causeOf, type Diagnostic } from '@scantwin/diagnostics';
import { supplyLineTiming } from '@scantwin/driver';
import { type Host, wrapBoard } from '@scantwin/host';
import { checkTrace, type Trace, type TraceOptions } from '@scantwin/traces';

/**
 * Sends a trace's frames as `check` does, but with the sensor under the lid, where `check` has a perfect source. Gives what
 * the board reported meanwhile, each with its line of the file. What is wrong at the end is left for the scan to find.
 */
export async function replay(
  host: Host,
  trace: Trace,
  { wordBits }: TraceOptions,
): Promise<{ entry: Diagnostic; line?: number }[]> {
  const reported: Diagnostic[] = [];
  const board = wrapBoard(host.board, {
    async perform(actions) {
      const outcomes = await host.board.perform(
        actions.map((action) => (action.kind === 'input' ? { ...action, input: { kind: 'white' } } : action)),
      );
      if (actions[0]?.kind !== 'inspect')
        reported.push(...outcomes.flatMap(({ diagnostics }) => diagnostics));
      return outcomes;
    },
  });
  await supplyLineTiming(host);
  const { diagnostics } = await checkTrace(board, trace, {
    frameClocks: wordBits,
    isBoardKnown: true,
    goesOn: true,
    hasLineTiming: true,
  });
  // `check` knows what a form of trace cannot show, such as a wait, and has the severity and advice to suit.
  const judged = new Map(diagnostics.map((entry) => [`${entry.code} ${entry.message}`, entry]));
  const lines = new Map(diagnostics.map((entry) => [causeOf(entry), entry.line]));
  return reported.map((given) => {
    const { severity, advice } = judged.get(`${given.code} ${given.message}`) ?? given;
    const entry = { ...given, severity, ...(advice !== undefined && { advice }) };
    return { entry, line: lines.get(causeOf(entry)) };
  });
}
