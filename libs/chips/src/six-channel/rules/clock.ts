import { megahertz } from '@scantwin/diagnostics';
import { hostTimingHalts } from '../../host-timing';
import { clocksOf, type Context, maxAdcHz } from '../context';
import { CLOCK_RANGES_HZ, MIN_ADC_HZ } from '../figures';
import type { GradedRule } from './rule';

/** Why no lines are made. */
export function haltRules(context: Context): GradedRule[] {
  const { r, clockHz, hardware, sections } = context;
  return [
    {
      when: r.powerDown,
      code: 'powered-down',
      field: 'powerDown',
      section: sections.registers,
      message: 'the analog circuits are powered down',
      advice: 'Clear 0x00 bit 4',
    },
    {
      when: clockHz === 0 || hardware.clock.source === 'crystal',
      code: 'no-clock',
      section: sections.clocks,
      message: clockHz === 0 ? 'MCLK is stopped' : 'the board has a crystal, and MCLK cannot drive one',
      advice: 'Drive MCLK with a running clock',
    },
    ...hostTimingHalts<never>(context, sections.clocks),
  ];
}

export const clockRangeFor = (adcHz: number): number => CLOCK_RANGES_HZ.findIndex(([min]) => adcHz >= min);

export function clockRules(context: Context, withSensor: boolean): GradedRule[] {
  const { r, clockHz, hostLinePixels, figures, sections } = context;
  const { adcHz } = clocksOf(context);
  const [min, max] = CLOCK_RANGES_HZ[r.clockRange];
  const isLegal = adcHz >= MIN_ADC_HZ && adcHz <= maxAdcHz(context);
  // MCLK comes first, and the host then sets the doubler and the channels to suit it.
  const maySuitLater =
    !withSensor && hostLinePixels === 0 && 2 * clockHz >= MIN_ADC_HZ && clockHz <= figures.maxAdcHz;
  return [
    {
      when: clockHz > 0 && !isLegal && !maySuitLater,
      code: 'clock-range',
      section: sections.clocks,
      message: `the ADCs run at ${megahertz(adcHz)}${r.clockDoubler ? ', twice MCLK' : ''}, and with ${r.channels} channels they take ${megahertz(MIN_ADC_HZ)} to ${megahertz(maxAdcHz(context))}`,
      advice: 'Change MCLK, or the clock doubler (0x04 bit 0)',
    },
    {
      when: isLegal && clockHz < MIN_ADC_HZ,
      code: 'clock-range',
      severity: 'warning',
      section: sections.clocks,
      message: `the pixel rate is allowed, but MCLK, at ${megahertz(clockHz)}, is below its own limit of ${megahertz(MIN_ADC_HZ)}`,
      advice: "Run MCLK at the ADCs' rate, without the doubler",
    },
    {
      when: isLegal && (adcHz < min || adcHz > max),
      code: 'dll-setup',
      severity: 'warning',
      field: 'clockRange',
      section: sections.registers,
      message: `clock range ${r.clockRange} is not the one for an ADC clock of ${megahertz(adcHz)}`,
      advice: `Set 0x04 bits 3:2 to ${clockRangeFor(adcHz)}`,
    },
    {
      when: r.channels === 3 && r.clockDoubler,
      code: 'timing-mode',
      field: 'clockDoubler',
      section: sections.clocks,
      message: 'the clock doubler is on with 3 channels, so the chip samples each pixel of MCLK twice',
      advice: 'Clear 0x04 bit 0',
    },
  ];
}
