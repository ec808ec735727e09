import {
  type Action,
  type Board,
  checkAction,
  type FrontEnd,
  linkEncoder,
  type Outcome,
} from '@scantwin/board';
import { RunError } from '@scantwin/diagnostics';
import { Host } from '@scantwin/host';
import { workspace } from '@scantwin/kernels';
import { actions, type Wire } from '@scantwin/rpc';

/** The front end as a host sees it. Firmware that runs here reads a few lines, so it encodes them here too. */
const boardOf = (frontEnd: FrontEnd, signal: AbortSignal): Board => ({
  info: frontEnd.info,
  perform: (list) => frontEnd.perform(list, signal),
  loadPage: () => Promise.reject(new RunError('firmware loads no page')),
  async *listen(lines, options) {
    const encode = linkEncoder(workspace());
    for await (const { setup, block, diagnostics } of frontEnd.codes(lines, options))
      yield { block: block && encode(setup, block), diagnostics };
  },
  close: () => Promise.resolve(),
});

async function bringUp(frontEnd: FrontEnd, signal: AbortSignal): Promise<Outcome> {
  signal.throwIfAborted();
  const host = new Host(boardOf(frontEnd, signal));
  await (await import('@scantwin/driver')).bringUp(host);
  return { frames: [], diagnostics: host.diagnostics };
}

/** Does a request's actions. The board knows no `bring_up`, so the reference driver does that one. */
export async function performAll(
  frontEnd: FrontEnd,
  requested: readonly Wire.Action__Output[],
  signal: AbortSignal,
): Promise<Outcome[]> {
  // A bring-up stands between each run and the next.
  const runs: Action[][] = [[]];
  for (const wire of requested) {
    if (wire.bringUp) runs.push([]);
    else runs[runs.length - 1].push(actions.fromWire(wire));
  }
  runs.slice(1).flat().forEach(checkAction);
  const outcomes = [await frontEnd.perform(runs[0], signal)];
  for (const run of runs.slice(1))
    outcomes.push([await bringUp(frontEnd, signal)], await frontEnd.perform(run, signal));
  return outcomes.flat();
}
