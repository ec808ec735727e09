import type { InputFigures } from '@scantwin/analog';
import type { Converted } from '../block-job';

/** A block's figures for a message. As objects, they would take a tenth as long to send as the block takes to make. */
export interface PackedFigures {
  readonly lines: number;
  /** Every line has the same inputs, and finds each capacitor as the line before left it. */
  readonly inputs: readonly Pick<InputFigures, 'input' | 'before'>[];
  readonly numbers: Float64Array;
  /** By the place of their figures among all of the block's. */
  readonly biasProblems: ReadonlyMap<number, InputFigures['biasProblems']>;
}

const NUMBERS = 10;

export function packFigures(lines: Converted['figures']): PackedFigures {
  const inputs = lines[0].map(({ input, before }) => ({ input, before }));
  const numbers = new Float64Array(NUMBERS * inputs.length * lines.length);
  const biasProblems = new Map<number, InputFigures['biasProblems']>();
  let at = 0;
  for (const line of lines)
    for (const figures of line) {
      if (figures.biasProblems.length > 0) biasProblems.set(at / NUMBERS, figures.biasProblems);
      numbers[at++] = figures.pixels;
      numbers[at++] = figures.saturated;
      numbers[at++] = figures.under;
      numbers[at++] = figures.over;
      numbers[at++] = figures.lsbPerVolt;
      numbers[at++] = figures.sampledLsbPerVolt;
      numbers[at++] = figures.blackLsb;
      numbers[at++] = figures.lowestBlackLsb;
      numbers[at++] = figures.after.restVolts;
      numbers[at++] = figures.after.meanVolts;
    }
  return { lines: lines.length, inputs, numbers, biasProblems };
}

export function unpackFigures({ lines, inputs, numbers, biasProblems }: PackedFigures): InputFigures[][] {
  const unpacked: InputFigures[][] = [];
  for (let line = 0; line < lines; line++) {
    const earlier = unpacked.at(-1);
    const figuresOf = ({ input, before }: PackedFigures['inputs'][number], index: number): InputFigures => {
      const place = line * inputs.length + index;
      const at = NUMBERS * place;
      return {
        input,
        pixels: numbers[at],
        saturated: numbers[at + 1],
        under: numbers[at + 2],
        over: numbers[at + 3],
        lsbPerVolt: numbers[at + 4],
        sampledLsbPerVolt: numbers[at + 5],
        blackLsb: numbers[at + 6],
        lowestBlackLsb: numbers[at + 7],
        before: earlier ? earlier[index].after : before,
        after: { restVolts: numbers[at + 8], meanVolts: numbers[at + 9] },
        biasProblems: biasProblems.get(place) ?? [],
      };
    };
    unpacked.push(inputs.map(figuresOf));
  }
  return unpacked;
}
