import { InputError } from '@scantwin/diagnostics';
import { parseFault } from '@scantwin/faults';
import { readText, writeWhole } from '@scantwin/files';
import { SNAPSHOT_LIMITS } from '@scantwin/host';
import type { Command } from '../command';

/** What a test can do, and a real board cannot. */
export const testing: readonly Command[] = [
  {
    usage: 'fault KIND [SETTING=VALUE...]',
    summary: 'Arm a fault',
    run: (words, { host }) => host.fault(parseFault(words)),
  },
  { usage: 'fault clear', summary: 'End all faults', run: (_, { host }) => host.clearFaults() },
  {
    usage: 'save [FILE]',
    summary: 'Save a snapshot of the board to FILE, or in memory for this session',
    run: async ([file], context) => {
      if (file === undefined) context.savedSnapshot = await context.host.save();
      else await writeWhole(context.resolve(file), await context.host.save());
    },
  },
  {
    usage: 'restore [FILE]',
    summary: 'Restore the snapshot in FILE, or the one in memory',
    run: async ([file], context) => {
      const snapshot =
        file === undefined
          ? context.savedSnapshot
          : await readText(context.resolve(file), SNAPSHOT_LIMITS.bytes);
      if (snapshot === undefined) throw new InputError('nothing has been saved in this session');
      await context.host.restore(snapshot);
    },
  },
  {
    usage: 'restore data BASE64',
    summary: 'Restore a snapshot from its bytes',
    run: ([data], { host }) => host.restore(Buffer.from(data, 'base64').toString()),
  },
  {
    usage: 'record',
    summary: 'Answers `script`: all that this session has done, as commands',
    run: (_, context) => ({ script: context.script() }),
  },
  {
    usage: 'coverage',
    summary: 'Answers `coverage`: the registers, fields and modes touched so far',
    run: (_, context) => ({ coverage: context.coverage() }),
  },
];
