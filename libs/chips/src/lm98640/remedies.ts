import type { Remedies } from '../remedies';
import { type Context, INPUTS } from './context';
import { CHANNELS, type Values } from './registers';

export function remediesOf({ r }: Context, input: string): Remedies<keyof Values> {
  const channel = CHANNELS.find((each) => INPUTS[each] === input);
  if (!channel) return {};
  const pga = `${channel}Pga` as const;
  const offset = r.coarseDacEnable ? (`${channel}CoarseDac` as const) : 'coarseDacEnable';
  return {
    'lower-gain': r[pga] === 0 ? 'cdsGain' : pga,
    'raise-gain': pga,
    'lower-offset': offset,
    'raise-offset': offset,
    'move-sample': 'sampleEnd',
  };
}
