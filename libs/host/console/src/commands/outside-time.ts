import type { Action } from '@scantwin/board';
import { InputError, unknownName } from '@scantwin/diagnostics';
import type { Command } from '../command';
import { parseWhole } from '../numbers';

const UNTIL_OPTIONS = ['edges', 'preview'];
const MAX_FRAMES = 4096;

/** For a simulator that owns time, and puts the chip's pins into its own model of the host. */
export const outsideTime: readonly Command[] = [
  {
    usage: 'until PICOSECONDS [edges] [preview]',
    summary: 'Go to this time, and lose no line. Answers `picoseconds` and `timedLines`',
    run: async ([time, ...words], { host }) => {
      const options = words.map((word) => word.toLowerCase());
      const unknown = options.find((option) => !UNTIL_OPTIONS.includes(option));
      if (unknown !== undefined) throw unknownName('option of until', unknown, UNTIL_OPTIONS);
      const [{ picoseconds, lines }] = await host.perform({
        kind: 'until',
        picoseconds: parseWhole(time, 'the time in picoseconds'),
        withEdges: options.includes('edges'),
        isPreview: options.includes('preview'),
      });
      return { picoseconds, timedLines: lines };
    },
  },
  {
    usage: 'frames TIMES DIGITS',
    summary: 'Send one raw frame, given as its 0s and 1s, up to 4096 times',
    run: async ([given, bits], { host }) => {
      const times = parseWhole(given, 'the number of frames');
      if (times < 1 || times > MAX_FRAMES)
        throw new InputError(`the number of frames must be from 1 to ${MAX_FRAMES}, not ${times}`);
      await host.perform(...new Array<Action>(times).fill({ kind: 'frame', bits }));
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
