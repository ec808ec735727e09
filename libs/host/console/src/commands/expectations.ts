import {
  catalogue,
  formatDiagnostic,
  hex,
  InputError,
  isHostMistake,
  RunError,
  unknownName,
} from '@scantwin/diagnostics';
import { meanCode } from '@scantwin/host';
import type { Command } from '../command';
import { parseNumber, parseWhole } from '../numbers';

/** An `expect` line did not hold. */
export class Unmet extends RunError {}

function expect(holds: boolean, otherwise: string): void {
  if (!holds) throw new Unmet(otherwise);
}

export const expectations: readonly Command[] = [
  {
    usage: 'expect read REGISTER VALUE [MASK]',
    summary: 'A register or a field reads as VALUE, in the bits of MASK',
    run: async ([register, value, mask], { host }) => {
      const [wanted, bits] = [
        BigInt(parseWhole(value, 'the value')),
        mask === undefined ? -1n : BigInt(parseWhole(mask, 'the mask')),
      ];
      const read = await host.read(register);
      expect(
        (BigInt(read) & bits) === (wanted & bits),
        `expected ${register} to read ${hex(Number(wanted))}, and it reads ${hex(read)}`,
      );
    },
  },
  {
    usage: 'expect lines COUNT',
    summary: 'The last capture gave COUNT lines',
    run: ([count], { lastCapture, linesInFile: lines = lastCapture.length }) =>
      expect(lines === parseWhole(count, 'the count'), `expected ${count} lines, and ${lines} came`),
  },
  {
    usage: 'expect level INPUT FROM:TO CODE TOLERANCE',
    summary: 'In the last capture, the mean code from pixel FROM up to TO is near CODE',
    run: ([input, range, code, tolerance], { lastCapture, linesInFile }) => {
      if (linesInFile !== undefined)
        throw new InputError('the last capture went to a file: a level needs a capture with no file');
      const ends = range.split(':');
      if (ends.length !== 2) throw new InputError(`the pixels are FROM:TO, as in 0:64, not "${range}"`);
      const [from, to] = ends.map((end) => parseWhole(end, 'a pixel'));
      const [wanted, margin] = [parseNumber(code, 'the code'), parseNumber(tolerance, 'the tolerance')];
      expect(lastCapture.length > 0, 'expected a level, and the last capture has no lines');
      const mean = meanCode(lastCapture, input, from, to);
      expect(
        Math.abs(mean - wanted) <= margin,
        `expected ${input} at ${wanted} ± ${margin} in pixels ${range}, and it is at ${mean.toFixed(1)}`,
      );
    },
  },
  {
    usage: 'expect diagnostic CODE',
    summary: 'The diagnostic CODE has been reported. It then no longer counts against `expect clean`',
    run: ([code], { unexpected }) => {
      if (!Object.hasOwn(catalogue, code)) throw unknownName('diagnostic', code, Object.keys(catalogue));
      const all = unexpected.take();
      unexpected.add(...all.filter((entry) => entry.code !== code));
      expect(
        all.some((entry) => entry.code === code),
        `expected the diagnostic ${code}, and there has been none`,
      );
    },
  },
  {
    usage: 'expect clean',
    summary: 'The host has made no mistake since the last `expect clean`',
    run: (_, { unexpected }) => {
      const mistakes = unexpected.take().filter(isHostMistake);
      expect(
        mistakes.length === 0,
        `expected no host mistakes, and there are: ${mistakes.map(formatDiagnostic).join(' ')}`,
      );
    },
  },
];
