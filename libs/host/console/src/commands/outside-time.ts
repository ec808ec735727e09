import { InputError } from '@scantwin/diagnostics';
import type { Command } from '../command';
import { parseWhole } from '../numbers';

/** For a simulator that owns time, and puts the chip's pins into its own model of the host. */
export const outsideTime: readonly Command[] = [
  {
    usage: 'until PICOSECONDS [edges]',
    summary: 'Go to this time, and lose no line. Answers `picoseconds` and `timedLines`',
    run: async ([time, option], { host }) => {
      if (option !== undefined && option.toLowerCase() !== 'edges')
        throw new InputError(`only "edges" may follow the time, not "${option.slice(0, 40)}"`);
      const [{ picoseconds, lines }] = await host.perform({
        kind: 'until',
        picoseconds: parseWhole(time, 'the time in picoseconds'),
        withEdges: option !== undefined,
      });
      return { picoseconds, timedLines: lines };
    },
  },
  {
    usage: 'peek',
    summary: 'Answers `status`: the time, the next line, the next read-back and the link. Changes nothing',
    run: async (_, { host }) => ({ status: (await host.perform({ kind: 'peek' }))[0].status }),
  },
  {
    usage: 'report CODE PICOSECONDS MESSAGE [SECTION]',
    summary: 'Add what a simulator saw on the pins to the diagnostics',
    run: async ([code, time, message, section], { host }) => {
      const picoseconds = parseWhole(time, 'the time in picoseconds');
      await host.perform({ kind: 'report', report: { code, picoseconds, message, section } });
    },
  },
];
