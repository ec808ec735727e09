import type { LinkSettings } from '@scantwin/link';
import { readingOf } from '../assumptions';
import { bitRange, lanesOf } from '../hardware';
import { type Context, wordsPerPixel } from '../six-channel/context';
import { ADC_BITS } from '../six-channel/figures';
import { coreLink, LOW_BITS } from '../six-channel/link';
import { type Colour, COLOURS } from '../six-channel/registers';
import { isActiveAt, monitorPulses } from '../six-channel/sampling';
import { assumptions } from './assumptions';
import type { Values } from './registers';

export const BUSES = { red: 'DR', green: 'DG', blue: 'DB' } as const;

export const wireOrders = {
  cmos: COLOURS.map((colour) => ({
    name: BUSES[colour],
    slots: bitRange(LOW_BITS[colour] + ADC_BITS - 1, LOW_BITS[colour]),
    pins: ADC_BITS,
  })),
};

const SWAPPED = { red: 'blue', green: 'green', blue: 'red' } as const;

/** The colour whose codes a bus carries. */
export const colourOn = (r: Values, bus: Colour): Colour => (r.swapRedBlue ? SWAPPED[bus] : bus);

export const enableOf = ({ r, hardware }: Context<Values>, bus: Colour): `${Colour}OutputEnable` =>
  `${readingOf(assumptions, 'outputEnables', hardware) === 'buses' ? bus : colourOn(r, bus)}OutputEnable`;

/** Datasheet 7.5.3: the monitors take over DR2 and DR3. */
const MONITOR_BITS = [1 << 2, 1 << 3];

/** The monitors' levels in the middle of each word of a pixel, where a host latches the bus. */
function monitorWords(context: Context): number[] {
  const count = wordsPerPixel(context.r);
  const pulses = monitorPulses(context);
  return Array.from({ length: count }, (_, word) =>
    MONITOR_BITS.reduce(
      (bits, bit, index) => bits | (isActiveAt(pulses[index], (word + 0.5) / count) ? bit : 0),
      0,
    ),
  );
}

export function linkOf(context: Context<Values>): LinkSettings {
  const { r, hardware } = context;
  const lanes = lanesOf(wireOrders, 'cmos', hardware).filter((_, bus) => r[enableOf(context, COLOURS[bus])]);
  const link = coreLink(context, lanes);
  if (!r.timingMonitor) return link;
  const [red, ...others] = link.format.streams;
  const words = monitorWords(context);
  return {
    ...link,
    format: {
      ...link.format,
      streams: [{ ...red, mask: red.mask & ~MONITOR_BITS[0] & ~MONITOR_BITS[1] }, ...others],
    },
    tags: () => [{ fromWord: 0, words }],
  };
}
