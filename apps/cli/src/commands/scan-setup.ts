import { InputError } from '@scantwin/diagnostics';
import type { SetupFile } from '@scantwin/setup';
import type { TraceOptions } from '@scantwin/traces';
import type { SetupFlags } from '../options';
import { traceOptionsOf } from '../trace-flags';
import type { ScanFacts } from './scan-outcome';

/** How the flags say to read the set-up file. With no file, they are a mistake. */
export function setupOptionsOf(flags: SetupFlags): TraceOptions {
  const options = traceOptionsOf(flags);
  if (flags.setup !== undefined || Object.keys(options).length === 0) return options;
  throw new InputError(
    '--radix, --columns and their like say how to read a set-up file, and there is no --setup',
  );
}

/** The set-up file that the flags name, if they name one. */
export async function setupOf(flags: SetupFlags): Promise<SetupFile | undefined> {
  const { setup } = flags;
  const options = setupOptionsOf(flags);
  if (setup === undefined) return undefined;
  const [{ readSetup }, { resolveFrom }] = await Promise.all([import('@scantwin/setup'), import('./run')]);
  return readSetup(setup, { ...options, resolve: resolveFrom(setup) });
}

export function factsOfSetup(setup: SetupFile | undefined): Pick<ScanFacts, 'setUpBy' | 'placeOf'> {
  if (!setup) return {};
  return {
    setUpBy: `${setup.name} (${setup.form})`,
    placeOf(entry) {
      const line = setup.lineOf(entry);
      return line === undefined ? undefined : `${setup.name}:${line}`;
    },
  };
}
