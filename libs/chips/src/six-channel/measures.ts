import type { MeasureEntry } from '../measure';
import { offsetVolts } from './analog';
import { type Context, FIELDS } from './context';
import { pgaGain } from './figures';
import { agcTargetLsb } from './loops';
import { CHANNELS, type CoreValues } from './registers';

type Entry = MeasureEntry<keyof CoreValues>;

export const measures = (context: Context): Entry[] => [
  ...CHANNELS.flatMap((channel): Entry[] => {
    const { pga, cdac, fdac } = FIELDS[channel];
    const { coarse, fine } = offsetVolts(context, channel);
    return [
      [pga, pgaGain(context.r[pga]), 'gain'],
      [cdac, coarse, 'V'],
      [fdac, fine, 'V'],
    ];
  }),
  ['agcTarget', agcTargetLsb(context), 'LSB'],
];
