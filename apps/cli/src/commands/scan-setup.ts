import { InputError } from '@scantwin/diagnostics';
import type { SetupFile } from '@scantwin/setup';
import type { SetupFlags } from '../options';
import type { ScanFacts } from './scan-outcome';

/** The set-up file that the flags name, if they name one. */
export async function setupOf({ setup, radix, wordBits }: SetupFlags): Promise<SetupFile | undefined> {
  if (setup === undefined) {
    if (radix === undefined && wordBits === undefined) return undefined;
    throw new InputError('--radix and --word-bits say how to read a set-up file, and there is no --setup');
  }
  const [{ readSetup }, { resolveFrom }] = await Promise.all([import('@scantwin/setup'), import('./run')]);
  return readSetup(setup, { radix, wordBits, resolve: resolveFrom(setup) });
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
