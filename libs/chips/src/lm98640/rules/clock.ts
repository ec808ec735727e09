import { hex, megahertz } from '@scantwin/diagnostics';
import { assumedText } from '../../assumptions';
import { assumptions } from '../assumptions';
import type { Context } from '../context';
import { isStuck, RANGE_FIELDS, rangeFor, rangesSuit, suitsClock } from '../dll';
import { CLOCK_LIMITS_HZ, legalClockHz } from '../figures';
import { maxPgaGain, recommendedTrims, TRIMS } from '../power';
import { RESERVED_TIMING_BASELINE } from '../registers';
import type { Rule } from './rule';

/** The clock, and the settings that must follow it. */
export function clockRules(context: Context): Rule[] {
  const { r, clockHz } = context;
  if (clockHz === 0) return [];
  const clock = megahertz(clockHz);
  const needed = recommendedTrims(clockHz, maxPgaGain(r));
  return [
    {
      when: clockHz !== legalClockHz(clockHz),
      code: 'clock-range',
      section: '"AC Timing Specifications"',
      message: `INCLK is ${clock}, outside ${megahertz(CLOCK_LIMITS_HZ.min)} to ${megahertz(CLOCK_LIMITS_HZ.max)}`,
      advice: 'Change the clock',
    },
    ...RANGE_FIELDS.map((field): Rule => ({
      when: !suitsClock(r[field], clockHz),
      code: 'dll-setup',
      field,
      section: 'table 8',
      message: `${field} is ${r[field]} MHz and INCLK is ${clock}, so the DLL locks falsely and CLAMP and SAMPLE are misplaced`,
      advice: `Choose ${rangeFor(field, clockHz)} MHz in 0x25, then write 0x0F to 0x28 to reset the DLL`,
      assumed: 'any range that does not hold the clock gives a false lock',
    })),
    {
      when: isStuck(context) && rangesSuit(context),
      code: 'dll-setup',
      field: 'dllReset',
      section: 'table 8',
      message: 'the DLL still holds the false lock that a range for a slower clock gave it',
      advice: 'Write 0x0F to 0x28 to reset it',
      assumed: assumedText(assumptions, 'falseLock', context.hardware),
    },
    {
      when: r.reservedTiming !== RESERVED_TIMING_BASELINE,
      code: 'reserved-write',
      field: 'reservedTiming',
      section: 'table 5',
      message: `the reserved register 0x24 holds ${hex(r.reservedTiming)}`,
      advice: `Write ${hex(RESERVED_TIMING_BASELINE)} there`,
    },
    ...TRIMS.map((field): Rule => ({
      when: r[field] < needed[field],
      code: 'power-trim',
      field,
      section: field === 'referencePowerPercent' ? 'table 6' : '"Power Trimming"',
      message: `${field} is ${r[field]}, and ${clock}${field.startsWith('pga') ? ' at this gain' : ''} calls for ${needed[field]}`,
      advice: 'Raise it',
      assumed: 'the chip converts as well without',
    })),
  ];
}
