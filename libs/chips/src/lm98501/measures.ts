import type { MeasureEntry } from '../measure';
import type { Context } from './context';
import { pgaGain } from './figures';
import { dacStepLsb } from './parts';
import { offsetSteps, PAIRS, type Values } from './registers';

type Entry = MeasureEntry<keyof Values>;

export const measures = ({ r, parts, conditions }: Context): Entry[] =>
  PAIRS.flatMap((pair): Entry[] => [
    [`gain${pair}`, pgaGain(r[`gain${pair}`]), 'gain'],
    [`offset${pair}`, offsetSteps(r[`offset${pair}`], conditions.hardware) * dacStepLsb(parts), 'LSB'],
  ]);
