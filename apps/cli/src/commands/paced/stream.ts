import { failures, InputError } from '@scantwin/diagnostics';
import { readyStream } from '@scantwin/driver';
import { stallMsFrom } from '@scantwin/runtime';
import { stopRequested } from '../../lifecycle';
import { boardOptionsOf } from '../../open-board';
import type { SetupFlags, TestFlags, VerdictFlags } from '../../options';
import { usingTestBoard } from '../../test-aids';
import { pageOf } from '../scan-after';
import { printDiagnostics } from '../scan-outcome';
import { factsOfSetup, setupOf } from '../scan-setup';
import { Outlet, type OutletOptions } from './outlet';
import { Sender, type StreamData } from './sender';
import type { PacedFlags } from './tally';
import { judge, resultLines } from './verdict';

export interface StreamFlags extends TestFlags, SetupFlags, VerdictFlags, PacedFlags {
  readonly data: StreamData;
  readonly page?: string;
  readonly to?: string;
}

/** The same at every rate, so that the codes are too. */
const WARM_UP_SAMPLES = 20e6;

function destinationOf({ to }: StreamFlags): OutletOptions['to'] {
  if (to === undefined) {
    if (!process.stdout.isTTY) return undefined;
    throw new InputError('the stream is binary: pipe it into a receiver, or give --to HOST:PORT');
  }
  const [, host = '127.0.0.1', port] = /^(?:\[?(.+?)\]?:)?(\d+)$/.exec(to) ?? [];
  if (Number(port) >= 1 && Number(port) <= 65535) return { host, port: Number(port) };
  throw new InputError(`--to must be a port or HOST:PORT, not "${to}"`);
}

export async function stream(flags: StreamFlags): Promise<void> {
  const to = destinationOf(flags);
  const options = await boardOptionsOf(flags);
  const setup = await setupOf(flags);
  const image = await pageOf(flags);

  const { chain, sender } = await usingTestBoard(
    flags,
    async (board) => {
      const chain = await readyStream(board, image, {
        setUp: setup?.apply,
        setUpMovesCarriage: setup?.movesCarriage,
        warmUpSamples: WARM_UP_SAMPLES,
      });
      const outlet = new Outlet({ to, stallMs: stallMsFrom(process.env) });
      const sender = new Sender(chain, outlet, flags);
      void stopRequested().then(() => sender.stop());
      await sender.run().finally(() => outlet.close());
      return { chain, sender };
    },
    'with the page',
    options,
  );

  const { diagnostics } = chain.host;
  const { tally, receiverError } = sender;
  const limits = {
    askedSeconds: sender.seconds,
    chipRate: chain.samplesPerSecond,
    maxLatencyMs: flags.maxLatency,
    receiverError,
  };
  const result = judge([tally], limits);
  const bottleneck = result.held ? undefined : sender.bottleneck;
  if (!result.held || failures(diagnostics, flags).length > 0) process.exitCode = 1;
  if (flags.json)
    return console.error(JSON.stringify({ chip: options.chip, ...result, bottleneck, diagnostics }, null, 2));
  printDiagnostics(diagnostics, factsOfSetup(setup));
  console.error(resultLines(result, sender.seconds, bottleneck).join('\n'));
}
