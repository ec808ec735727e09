import type { Remedies } from '../remedies';
import { activeChannels, type Context, FIELDS, inputOf } from './context';
import { isAgcOn, isBlackLoopOn } from './loops';
import type { CoreValues } from './registers';

export function remediesOf(context: Context, input: string): Remedies<keyof CoreValues | 'polarity'> {
  const { r } = context;
  const channel = activeChannels(r).find((each) => inputOf(each) === input);
  if (!channel) return {};
  const { pga, cdsGain, cdac, blackTarget } = FIELDS[channel];
  // A loop that is running would undo a write to the PGA or a DAC.
  const offset = isBlackLoopOn(context) ? blackTarget : cdac;
  return {
    'lower-gain': isAgcOn(context) ? 'agcTarget' : r[pga] === 0 ? cdsGain : pga,
    'raise-gain': pga,
    'lower-offset': offset,
    'raise-offset': offset,
    // Only the LM98620 has this field.
    'change-polarity': 'polarity' in r ? 'polarity' : undefined,
    'buffer-input': 'sourceFollowers',
    'stop-white-loop': 'agcOn',
  };
}
