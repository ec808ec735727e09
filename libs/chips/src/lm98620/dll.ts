import type { Pulse } from '@scantwin/analog';
import { megahertz } from '@scantwin/diagnostics';
import { assumedText, readingOf } from '../assumptions';
import { activeChannels, clocksOf, type Context } from '../six-channel/context';
import { MIN_SAMPLE_SECONDS } from '../six-channel/figures';
import type { Channel } from '../six-channel/registers';
import type { GradedRule } from '../six-channel/rules/rule';
import { timingModeOf } from '../six-channel/sampling';
import { assumptions } from './assumptions';
import { DLL_POSITION_RESET, type Values } from './registers';

const TAPS = 32;
const WIDEST = 16;

/** The reset value is never a permitted position, so on page 128 it can stand for "not set". */
const positionField = (r: Values, channel: Channel): 'dllPosition' | `${Channel}DllPosition` =>
  r[`${channel}DllPosition`] === DLL_POSITION_RESET ? 'dllPosition' : (`${channel}DllPosition` as const);

type Positions = readonly [min: number, max: number];

/** On a straight line between the datasheet's two rates: pixels at 10 and at 35 MHz. */
const byRate =
  (slow: Positions, fast: Positions) =>
  (pixelHz: number): Positions => {
    const share = Math.min(Math.max((pixelHz - 10e6) / 25e6, 0), 1);
    const at = (end: 0 | 1): number => slow[end] + share * (fast[end] - slow[end]);
    return [Math.ceil(at(0)), Math.floor(at(1))];
  };

/** Table 7, which is for a typical part. */
const permittedPositions = byRate([4, 29], [12, 25]);
/** The limits of tMNS and tMXS in 6.6, which hold for every part. */
export const assuredPositions = byRate([5, 27], [14, 23]);

const isWithin = (position: number, [min, max]: Positions): boolean => position >= min && position <= max;

const failsOutsideRange = ({ hardware }: Context<Values>): boolean =>
  readingOf(assumptions, 'dllOutsideRange', hardware) === 'fails';

/** Datasheet 7.5.3. */
export function dllPulse(context: Context<Values>, channel: Channel): Pulse | undefined {
  const { r } = context;
  const position = r[positionField(r, channel)];
  if (failsOutsideRange(context) && !isWithin(position, permittedPositions(clocksOf(context).pixelHz)))
    return undefined;
  return { start: (position - r.dllWidth) / TAPS, stop: position / TAPS };
}

/** Datasheet 7.5.4: 8 ns, rounded up to an even number of taps. */
export const minWidth = (pixelHz: number): Values['dllWidth'] =>
  Math.min(2 * Math.ceil((MIN_SAMPLE_SECONDS * pixelHz * TAPS) / 2), WIDEST) as Values['dllWidth'];

export function dllRules(context: Context<Values>, withSensor: boolean): GradedRule<Values>[] {
  const { r, clockHz } = context;
  if (timingModeOf(context) !== 'SH2b' || clockHz === 0) return [];
  const { pixelHz } = clocksOf(context);
  const [permitted, assured] = [permittedPositions(pixelHz), assuredPositions(pixelHz)];
  const advice = `Set it to between ${assured.join(' and ')}`;
  const fails = failsOutsideRange(context);
  // Only a sensor's signal depends on where the sample falls.
  const dll = { code: 'dll-setup', section: '7.5.4', severity: withSensor ? 'error' : 'warning' } as const;
  return [
    ...[...new Set(activeChannels(r).map((channel) => positionField(r, channel)))].flatMap(
      (field): GradedRule<Values>[] => [
        {
          ...dll,
          when: !isWithin(r[field], permitted),
          severity: fails ? dll.severity : 'warning',
          assumed: assumedText(assumptions, 'dllOutsideRange', context.hardware),
          field,
          message: `${field} is ${r[field]}, and with pixels at ${megahertz(pixelHz)} the sample must end at ${permitted.join(' to ')}${fails ? ', so the model samples no sensor' : ''}`,
          advice: `${advice}: the reset value is outside`,
        },
        {
          when: withSensor && isWithin(r[field], permitted) && !isWithin(r[field], assured),
          code: 'dll-setup',
          severity: 'warning',
          field,
          section: '6.6',
          message: `${field} is ${r[field]}, which with pixels at ${megahertz(pixelHz)} suits a typical part, but not every part`,
          advice,
        },
      ],
    ),
    {
      ...dll,
      when: r.dllWidth < minWidth(pixelHz),
      field: 'dllWidth',
      message: `the sampling pulse lasts ${((1e9 * r.dllWidth) / TAPS / pixelHz).toFixed(1)} ns, and needs 8`,
      advice: `Set 0x37 bits 7:5 to ${minWidth(pixelHz) / 2 - 1} or more`,
    },
  ];
}
