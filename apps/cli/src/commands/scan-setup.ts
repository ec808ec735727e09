import { InputError } from '@scantwin/diagnostics';
import type { SetupFile } from '@scantwin/setup';
import type { SetupFlags } from '../options';
import { traceOptionsOf } from '../trace-flags';
import type { ScanFacts } from './scan-outcome';

/** The set-up file that the flags name, if they name one. */
export async function setupOf(flags: SetupFlags): Promise<SetupFile | undefined> {
  const { setup } = flags;
  const options = traceOptionsOf(flags);
  if (setup === undefined) {
    if (Object.keys(options).length === 0) return undefined;
    throw new InputError(
      '--radix, --columns and their like say how to read a set-up file, and there is no --setup',
    );
  }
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
