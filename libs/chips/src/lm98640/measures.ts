import type { MeasureEntry } from '../measure';
import type { Context } from './context';
import { DAC_NAMES, DAC_ZERO, DACS, EDGES, pgaGain, vclpVolts } from './figures';
import { CHANNELS, type Values } from './registers';

type Entry = MeasureEntry<keyof Values>;

export const measures = ({ r, clockHz }: Context): Entry[] => [
  ...CHANNELS.flatMap((channel): Entry[] => [
    [`${channel}Pga`, pgaGain(r[`${channel}Pga`]), 'gain'],
    ...DAC_NAMES.map((name): Entry => {
      const field = `${channel}${name}Dac` as const;
      return [field, (r[field] - DAC_ZERO) * DACS[name].stepVolts, 'V'];
    }),
  ]),
  ['vclpLevel', vclpVolts(r.vclpLevel), 'V'],
  // From edge 0.
  ...(['clampStart', 'clampEnd', 'sampleStart', 'sampleEnd'] as const).map((field): Entry => [
    field,
    r[field] / (EDGES * clockHz),
    's',
  ]),
];
