import { megahertz } from '@scantwin/diagnostics';
import { assumedText } from '../assumptions';
import type { Subject } from '../chip';
import { hostTimingHalts } from '../host-timing';
import { assumptions } from './assumptions';
import { averagedOf, blackReachOf } from './black-loop';
import { cfaRules } from './cfa-rules';
import { type Context, litPixelsOf, type Rule, windowOf } from './context';
import { CLOCK_HZ, MIN_BLKCLP_CLOCKS, MIN_PULSE_SECONDS } from './figures';
import { ADC_TRIMS, AMPLIFIER_TRIMS, offsetSteps, PAIRS, trimOf } from './registers';
import { pulseOf } from './sampling';

/** Why no lines are made. */
export const haltRules = ({ r, conditions }: Context): Rule[] => [
  {
    when: r.powerDown,
    code: 'powered-down',
    field: 'powerDown',
    section: 'Register Data',
    message: 'the analog circuits are powered down',
    advice: 'Clear 0x0C bit 0',
  },
  {
    when: conditions.clockHz === 0,
    code: 'no-clock',
    section: 'The LM98501 Clock',
    message: 'CLK is stopped',
    advice: 'Start the clock',
  },
  ...hostTimingHalts<never>(conditions, 'Horizontal Interval Timing'),
];

function setupRules({ r, parts, conditions: { clockHz } }: Context, subject?: Subject): Rule[] {
  return [
    {
      when: clockHz > 0 && (clockHz < CLOCK_HZ.min || clockHz > CLOCK_HZ.max),
      code: 'clock-range',
      section: 'AC Electrical Characteristics',
      message: `CLK is ${megahertz(clockHz)}, outside ${megahertz(CLOCK_HZ.min)} to ${megahertz(CLOCK_HZ.max)}`,
      advice: 'Change the clock',
    },
    {
      when: r.input === 'aux' && (subject === 'page' || (parts.auxVolts === 0 && parts.auxBlackVolts === 0)),
      code: 'input-select',
      severity: 'error',
      field: 'input',
      section: 'Auxiliary Input',
      message: 'the chip converts AUX IN, and the signal is on VIN',
      advice:
        subject === 'page'
          ? 'Set 0x0C bit 1'
          : "Set 0x0C bit 1, or put a signal on AUX IN with the board file's parts.auxVolts",
    },
    {
      when: r.offsetOutput,
      code: 'test-pattern-on',
      field: 'offsetOutput',
      section: 'Black Level Clamp',
      message: "the data bus carries the black loop's error in place of the image",
      advice: 'Clear 0x0C bit 7',
    },
    ...[...AMPLIFIER_TRIMS, ...ADC_TRIMS].map((field): Rule => ({
      when: trimOf(r, field) < 0,
      code: 'power-trim',
      field,
      section: 'Power Level Control',
      message: `${field} is below its default, which costs performance`,
      assumed: 'each code adds 5 % to the noise, or 0.25 LSB to the DNL',
      advice: 'Leave 0x0E at 0xAA and 0x0F at 0x5A unless the power matters more',
    })),
  ];
}

function blackRules(context: Context): Rule[] {
  const { r, parts, readoutPixels } = context;
  const { hardware } = context.conditions;
  const { pixels } = windowOf(context, 'black');
  const { reachLsb, promisedLsb } = blackReachOf(parts);
  const isShort = r.autoBlack && !r.offsetOutput && r.blackLevel > reachLsb + 0.5;
  const negative = PAIRS.find((pair) => offsetSteps(r[`offset${pair}`], hardware) < 0);
  return [
    {
      when: (r.autoBlack || r.offsetOutput) && readoutPixels > 0 && pixels > 0 && pixels < MIN_BLKCLP_CLOCKS,
      code: 'calibration-setup',
      field: 'autoBlack',
      section: 'Black Level Clamp',
      message: `BLKCLP is high for ${pixels} clocks, and the black loop needs ${MIN_BLKCLP_CLOCKS}`,
      advice: 'Lengthen the pulse, or the line',
    },
    {
      when: r.autoBlack && readoutPixels > 0 && pixels === 0,
      code: 'line-window',
      field: 'autoBlack',
      section: 'Black Level Clamp',
      message: 'the black loop is on, and BLKCLP never rises, so the offsets stay as they are',
      advice: 'Pulse BLKCLP on black pixels, or clear 0x0C bit 3',
    },
    {
      when: isShort && r.blackLevel > promisedLsb,
      code: 'calibration-setup',
      field: 'blackLevel',
      section: 'Output Black Level',
      message: `the black level is ${r.blackLevel}, and the offset DAC can lift black only to ${reachLsb.toFixed(0)}`,
      advice: "Lower it, or widen the DAC's range with a resistor on VREFN (parts.dacRangeOhms)",
    },
    {
      when: isShort && r.blackLevel <= promisedLsb,
      code: 'assumed',
      field: 'blackLevel',
      section: 'Output Black Level',
      message: `the datasheet allows a black level of ${r.blackLevel}, but its 127 steps of 0.4 LSB lift black only to ${reachLsb.toFixed(0)}, and so does the model`,
      advice: 'Choose a lower level, to be sure of it',
    },
    {
      when: !r.autoBlack && negative !== undefined,
      code: 'assumed',
      field: `offset${negative ?? 0}`,
      section: 'Analog Offset',
      message: `offset${negative} is taken as ${offsetSteps(r[`offset${negative ?? 0}`], hardware)} steps. The datasheet says only that it is signed`,
      assumed: assumedText(assumptions, 'offsetFormat', hardware),
      advice: 'Check the format of negative offsets on a real chip',
    },
  ];
}

function clampRules(context: Context): Rule[] {
  const { r, conditions } = context;
  const lit = litPixelsOf(context);
  const isLit = (window?: { fromPixel: number; pixels: number }): boolean =>
    window !== undefined &&
    Math.max(window.fromPixel, lit.fromPixel) < Math.min(window.fromPixel + window.pixels, lit.toPixel);
  const onLit = {
    code: 'line-window',
    advice: `End it by pixel ${lit.fromPixel}, or start it at ${lit.toPixel} or later`,
  } as const;
  const black = windowOf(context, 'black');
  const isAveraged = isLit(averagedOf(context));
  const isAllLit = black.fromPixel >= lit.fromPixel && black.toPixel <= lit.toPixel;
  return [
    {
      ...onLit,
      when: isLit(windowOf(context, 'clamp')),
      severity: 'error',
      section: 'Analog Clamp',
      message: 'ACLP is high on lit pixels, so the picture is taken for black',
    },
    {
      ...onLit,
      when: (r.autoBlack || r.offsetOutput) && isLit(black),
      severity: isAveraged ? 'error' : 'warning',
      section: 'Black Level Clamp',
      message: `BLKCLP is high on lit pixels, ${isAveraged ? 'so the picture is taken for black' : 'though not on those that the loop averages'}`,
      assumed: isAllLit ? undefined : assumedText(assumptions, 'blackAverage', conditions.hardware),
    },
  ];
}

function samplingRules(context: Context): Rule[] {
  const { r, parts } = context;
  return [
    {
      when: !parts.sampleOverride && r.overrideEdge !== 'rising',
      code: 'sample-edges',
      severity: 'warning',
      field: 'overrideEdge',
      section: 'Pin Descriptions',
      message:
        'SHP and SHD are tied to the supply, which the datasheet allows only with their polarity as reset leaves it',
      assumed: 'the chip still samples',
      advice: 'Keep 0x0C bit 2 set, or drive the pins (parts.sampleOverride)',
    },
    ...(['clamp', 'sample'] as const).map((name): Rule => ({
      when: pulseOf(context, name).isTooShort,
      code: 'sample-edges',
      field: 'overrideEdge',
      section: 'Internal Timing Generation',
      message: `the ${r.overrideEdge} edge of ${name === 'clamp' ? 'SHP' : 'SHD'} comes less than ${(1e9 * MIN_PULSE_SECONDS[name]).toFixed(0)} ns after the edge of CLK`,
      advice: 'Move it later, or choose the other edge with 0x0C bit 2',
    })),
  ];
}

export const rulesOf = (context: Context, withSensor: boolean, subject?: Subject): Rule[] => [
  ...setupRules(context, subject),
  ...blackRules(context),
  ...cfaRules(context, withSensor, subject),
  ...(withSensor && context.r.input === 'ccd' ? [...clampRules(context), ...samplingRules(context)] : []),
];
