import { megahertz } from '@scantwin/diagnostics';
import { clocksOf, hasClock, isSpreading, pllRatio } from '../clocks';
import type { Context } from '../context';
import { INCLK_LIMITS_HZ } from '../figures';
import type { Rule } from './rule';
import { spreadRules } from './spread';

export function clockRules(context: Context): Rule[] {
  const { r, hardware, clockHz, isSettling } = context;
  const { systemHz, limitsHz, isInRange } = clocksOf(context);
  const ratio = pllRatio(r);
  const isMultiplying = r.pllMode.startsWith('multiply');
  return [
    {
      when: hasClock(context) && !isInRange,
      code: 'clock-range',
      field: 'inputClock',
      section: '6.6',
      message: `the clock is ${megahertz(systemHz)}${ratio === 1 ? '' : ' after M/N'}; mode ${r.channels} with a clock at the ${r.inputClock === 'adc-rate' ? 'ADC' : 'pixel'} rate takes ${megahertz(limitsHz[0])} to ${megahertz(limitsHz[1])}`,
      advice: 'Change the clock, or what 0:0x02 bit 2 says it is',
    },
    {
      when:
        hasClock(context) && isInRange && (clockHz < INCLK_LIMITS_HZ.min || clockHz > INCLK_LIMITS_HZ.max),
      code: 'clock-range',
      section: '6.6',
      message: `INCLK is ${megahertz(clockHz)} before M/N, and the pin takes ${megahertz(INCLK_LIMITS_HZ.min)} to ${megahertz(INCLK_LIMITS_HZ.max)}`,
      advice: 'Change the clock, and M/N with it',
    },
    {
      when: r.lock && clockHz === 0,
      code: 'no-clock',
      field: 'lock',
      section: '7.5.1',
      message: 'the lock bit is set while INCLK is stopped',
      advice: 'Start the clock, wait 50 ms, and see the PLL locked (0:0x00 bit 7) before you set it',
    },
    {
      when: r.lock && r.crystal && hasClock(context) && isSettling,
      code: 'not-settled',
      field: 'crystal',
      section: '7.5.1',
      message: 'the chip runs from its crystal before the PLL has locked',
      advice: 'Set 0:0x00 bit 2 first, wait 50 ms, and see bit 7 set before you set the lock bit',
    },
    {
      when: !r.pllAutoRange && r.pllRange !== 7,
      code: 'pll-setup',
      field: 'pllRange',
      section: '7.3.10',
      message: 'the PLL range is set by hand, and is not 7',
      advice: 'Set it to 7, or leave 0:0x01 bit 6 set',
    },
    {
      when: isMultiplying && r.clockDivideN >= 64,
      code: 'pll-setup',
      field: 'clockDivideN',
      section: '7.3.6.4',
      message: `N is ${r.clockDivideN + 1}, and may be 64 at most`,
      advice: 'Reduce the fraction',
    },
    {
      when: ratio > 64 || ratio < 1 / 64,
      code: 'pll-setup',
      field: 'clockMultiplyM',
      section: '7.3.6.4',
      message: 'M/N is outside 1/64 to 64',
      advice: 'Use an input clock nearer the rate that you need',
    },
    {
      when: !r.master && hardware.clock.source === 'crystal',
      code: 'trigger-timing',
      field: 'master',
      section: '7.3.10.2',
      message: "the host's SH_R has no fixed phase against the chip's own crystal",
      advice: 'Use master mode',
    },
    {
      when: r.lock && !r.master && !r.crystal && r.triggerClock === 'internal',
      code: 'trigger-timing',
      field: 'triggerClock',
      section: '7.3.7',
      message:
        'SH_R is captured by the internal clock, which is meant for a crystal, so its set-up and hold times against INCLK do not apply',
      advice: 'Keep 0:0x00 bit 5 set when you write the lock bit',
      assumed: 'the internal clock captures SH_R without a crystal too',
    },
    {
      when: r.spreadEnable && r.pllMode === 'off',
      code: 'spread-setup',
      severity: 'warning',
      field: 'pllMode',
      section: '7.3.10.3',
      message: 'spreading is enabled, and the PLL mode has the PLLs off',
      advice: 'Choose another mode in 2:0x1B',
    },
    ...(isSpreading(r) ? spreadRules(context) : []),
  ];
}
