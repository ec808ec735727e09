import type { Pulse } from '@scantwin/analog';
import { activeSpan } from '@scantwin/sensor';
import { assumedText } from '../../assumptions';
import { coreAssumptions } from '../assumptions';
import {
  activeChannels,
  clocksOf,
  type Context,
  inputOf,
  isProtected,
  overlaps,
  windowsOf,
  wordsPerPixel,
} from '../context';
import { MIN_CLPIN_MCLKS, MIN_PULSE_SECONDS, MIN_SAMPLE_SECONDS } from '../figures';
import { isRuledOut, samplePulses, timingModeAdvice, timingModeOf, widthOf } from '../sampling';
import type { GradedRule } from './rule';

export const NO_SAMPLE = 'a mode that the datasheet rules out takes no sample';

export function inputRules(context: Context, withSensor: boolean): GradedRule[] {
  const { r, hardware, sections } = context;
  const { protectionPin } = context.inputOptions();
  const converted = activeChannels(r).map(inputOf);
  const unconverted = hardware.wiring.outputs.filter((input) => !converted.includes(input));
  return [
    {
      when: isProtected(context),
      code: 'input-protection-on',
      field: r.inputProtection ? 'inputProtection' : undefined,
      section: sections.protection,
      message: 'the input protection holds the inputs near ground, so no signal gets in',
      advice: `${r.inputProtection ? 'Clear 0x01 bit 4' : `Take ${protectionPin} high`} once the sensor's supply has settled`,
    },
    ...(['activeBias', 'passiveBias'] as const).map((field, index): GradedRule => ({
      when: r[field],
      code: 'bias-left-on',
      field,
      section: sections.bias,
      message: `${['AIB', 'PIB'][index]} is on, and drags the inputs' mean level to its own`,
      advice: `Clear 0x00 bit ${7 - index} once the capacitors have charged`,
    })),
    {
      when: r.referencePowerDown,
      code: 'powered-down',
      field: 'referencePowerDown',
      section: sections.registers,
      message: "the ADCs' reference is powered down, so their codes mean nothing",
      advice: 'Clear 0x04 bit 6',
    },
    {
      when: withSensor && unconverted.length > 0,
      code: 'input-select',
      severity: 'error',
      field: 'channels',
      section: sections.registers,
      message: `the sensor drives ${unconverted.join(', ')}, which the 3-channel mode does not convert`,
      advice: 'Set 0x00 bit 3',
    },
  ];
}

export function clampRules(context: Context, withSensor: boolean): GradedRule[] {
  const { r, sections } = context;
  const { clamp } = windowsOf(context);
  if (!clamp) return [];
  const lit = activeSpan(context.hardware.sensor);
  const mclks = ((clamp.to - clamp.from) * wordsPerPixel(r)) / (r.clockDoubler ? 2 : 1);
  return [
    {
      when: withSensor && overlaps(clamp, lit),
      code: 'line-window',
      severity: 'error',
      section: sections.bias,
      message: `CLPIN is high on active pixels, so the input clamp takes the picture for black`,
      advice: `End it by pixel ${lit.from}, or start it at ${lit.to} or later`,
    },
    {
      when: mclks < MIN_CLPIN_MCLKS,
      code: 'trigger-timing',
      severity: 'error',
      section: sections.clocks,
      message: `CLPIN is high for less than ${MIN_CLPIN_MCLKS} cycles of MCLK`,
      advice: 'Lengthen it',
    },
  ];
}

export function samplingRules(context: Context, withSensor: boolean): GradedRule[] {
  const { r, sections } = context;
  const mode = timingModeOf(context);
  const section = sections.timing;
  const { clamp, sample } = samplePulses(context, mode, 'r1');
  const usesPins =
    withSensor && mode !== undefined && mode !== 'SH2b' && r.timingFromPins && !isRuledOut(context, mode);
  const minNs = 1e9 * (r.pulseTiming ? MIN_PULSE_SECONDS : MIN_SAMPLE_SECONDS);
  const width = (name: string, pulse: Pulse | undefined, isUsed: boolean): GradedRule => {
    const ns = pulse ? (1e9 * widthOf(pulse)) / clocksOf(context).pixelHz : 0;
    return {
      when: usesPins && isUsed && ns < minNs - 1e-6,
      code: 'sample-edges',
      field: 'afePhase',
      section,
      message: `in mode ${mode}, the internal ${name} pulse lasts ${ns.toFixed(1)} ns, and needs ${minNs.toFixed(1)}`,
      advice: `Widen the host's pulse, check its polarity or edges, and keep it in AFEPHASE's ${name === 'CLAMP' ? 'high' : 'low'} half`,
      assumed: mode === 'SH3' ? undefined : assumedText(coreAssumptions, 'afePhase', context.hardware),
    };
  };
  return [
    {
      when: mode === undefined,
      code: 'timing-mode',
      field: 'cds',
      section,
      message: "the timing mode's bits are no row of table 6, so the model samples no sensor",
      advice: timingModeAdvice(context),
      assumed: NO_SAMPLE,
    },
    {
      when: mode === 'SH3' && r.clockDoubler,
      code: 'timing-mode',
      field: 'clockDoubler',
      section,
      message:
        "mode SH3 needs MCLK at the ADCs' rate, and the clock doubler is on, so the model samples no sensor",
      advice: 'Clear 0x04 bit 0 and double MCLK, or use SH2',
      assumed: NO_SAMPLE,
    },
    {
      when: mode === 'SH3' && r.afePhase !== 3,
      code: 'timing-mode',
      field: 'afePhase',
      section,
      message: `mode SH3 needs AFEPHASE at 3, not ${r.afePhase}`,
      advice: 'Set 0x02 bits 3:2',
    },
    {
      when: withSensor && mode !== 'SH3' && r.channels === 6 && !r.clockDoubler && !windowsOf(context).clamp,
      code: 'timing-mode',
      section: sections.clocks,
      message: "with MCLK at the ADCs' rate only CLPIN ties AFEPHASE to the pixels, and it never pulses",
      advice: 'Pulse CLPIN, or run MCLK at the pixel rate with the doubler',
    },
    width('SAMPLE', sample, true),
    width('CLAMP', clamp, r.cds),
  ];
}
