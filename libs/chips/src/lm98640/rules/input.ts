import { activeSpan } from '@scantwin/sensor';
import { assumedText } from '../../assumptions';
import { hostTimingOf, signalStartOf } from '../../host-timing';
import { assumptions } from '../assumptions';
import {
  BLOCKS,
  blocksDown,
  blocksMissing,
  type Context,
  INPUTS,
  isClampGated,
  samplingOf,
} from '../context';
import { DAC_NAMES, DAC_ZERO, DACS, EDGES } from '../figures';
import { pulseEdges, pulsesOf } from '../pulses';
import { CHANNELS, table } from '../registers';
import type { Rule } from './rule';

const SAMPLING_SECTION = '"Input Sampling Modes"';
const BLOCK_NAMES = { Reference: 'reference buffer', Pga: 'PGA', Adc: 'ADC' };

function edgeRules(context: Context): Rule[] {
  const { r, hardware } = context;
  const mode = samplingOf(context);
  const { clamp, sample } = pulseEdges(context);
  const edges = { code: 'sample-edges', section: SAMPLING_SECTION } as const;
  const advice = 'Give it different start and end edges';
  return [
    {
      ...edges,
      when: mode !== 'none' && !sample,
      field: 'sampleEnd',
      message: `SAMPLE starts and ends at edge ${r.sampleEnd}, so it never comes`,
      advice,
    },
    {
      ...edges,
      when: (mode === 'cds' || (mode === 'hold' && isClampGated(context))) && !clamp,
      field: 'clampEnd',
      assumed: mode === 'hold' ? assumedText(assumptions, 'holdGating', hardware) : undefined,
      message: `CLAMP starts and ends at edge ${r.clampEnd}, so it never comes`,
      advice,
    },
    {
      ...edges,
      when:
        mode === 'cds' &&
        !!clamp &&
        !!sample &&
        (sample.start < clamp.stop || sample.stop > clamp.start + EDGES),
      field: 'sampleStart',
      message: `CLAMP (edges ${r.clampStart} to ${r.clampEnd}) and SAMPLE (${r.sampleStart} to ${r.sampleEnd}) overlap`,
      advice: 'End each before the other starts',
    },
  ];
}

export function inputRules(context: Context): Rule[] {
  const { r, hardware } = context;
  const winner = samplingOf(context);
  return [
    {
      when: r.cdsEnable === r.holdEnable,
      code: 'timing-mode',
      // The baseline has sample-and-hold on, so a host that sets both wants CDS.
      severity: winner === 'cds' ? 'warning' : 'error',
      assumed: r.cdsEnable ? assumedText(assumptions, 'bothModes', hardware) : undefined,
      field: 'holdEnable',
      section: SAMPLING_SECTION,
      message: r.cdsEnable
        ? `CDS and sample-and-hold are both on, and the chip uses ${winner === 'cds' ? 'CDS' : 'sample-and-hold'}`
        : 'neither CDS nor sample-and-hold is on, so the inputs are not sampled',
      advice: 'For CDS, clear 0x06 bit 7 and set 0x00 bit 0. For sample-and-hold, do the opposite',
    },
    ...edgeRules(context),
    ...CHANNELS.flatMap((channel) =>
      DAC_NAMES.map((name): Rule => {
        const field = `${channel}${name}Dac` as const;
        return {
          when: r[field] !== DAC_ZERO && !r[DACS[name].enable],
          code: 'dac-disabled',
          field: DACS[name].enable,
          section: '"Programmable Analog Offset Correction"',
          message: `${field} is ${r[field]}, and does nothing while that DAC is off`,
          advice: `Set 0x00 bit ${table.field(DACS[name].enable).lsb}`,
        };
      }),
    ),
  ];
}

/** Whether CLAMP ends while the sensor shows its pedestal, which is the same in lit pixels as in black ones. */
function endsOnPedestal(context: Context): boolean {
  const { clamp } = pulsesOf(context);
  if (!clamp || !context.hardware.wiring.reset) return false;
  const sinceSignal = clamp.stop - signalStartOf(context, context.clockHz);
  return sinceSignal - Math.floor(sinceSignal) > 1 - hostTimingOf(context).shiftEdge;
}

export function clpinRules(context: Context): Rule[] {
  const { r, hardware, hostLinePixels } = context;
  const lit = activeSpan(hardware.sensor);
  const { intervalPixels, clampFrom, clampTo } = hostTimingOf(context);
  const litTo = Math.min(lit.to, hostLinePixels - intervalPixels);
  const isHold = samplingOf(context) === 'hold';
  const isHarmless = isClampGated(context) && (!isHold || endsOnPedestal(context));
  return [
    {
      when:
        hardware.inputs.coupling === 'ac' &&
        !isHarmless &&
        Math.max(clampFrom, lit.from) < Math.min(clampTo, litTo),
      code: 'line-window',
      severity: 'error',
      section: isHold ? '"Sample and Hold Mode Biasing"' : '"CDS Mode Biasing"',
      message: isHold
        ? 'CLPIN is high on lit pixels, so the picture is taken for black'
        : 'CLPIN is high on lit pixels and is not gated, so the clamp switch loads the input and they lose signal',
      advice: `End it by pixel ${lit.from}${isHold ? '' : ', or gate it with 0x00 bit 3'}`,
      assumed: isHold && r.clampGating ? assumedText(assumptions, 'holdGating', hardware) : undefined,
    },
  ];
}

/** Single-channel mode is legal, unless it loses one of the sensor's outputs. */
export function powerDownRules(context: Context, withSensor: boolean): Rule[] {
  const { r, hardware } = context;
  const isNoneLeft = CHANNELS.every((channel) => blocksMissing(context, channel).length > 0);
  return CHANNELS.flatMap((channel): Rule[] => {
    const down = blocksMissing(context, channel);
    if (down.length === 0) return [];
    const isMeant = blocksDown(r, channel).length === BLOCKS.length && !isNoneLeft;
    return [
      {
        when: hardware.wiring.outputs.includes(INPUTS[channel]) || isNoneLeft,
        code: 'powered-down',
        severity: isMeant && !withSensor ? 'warning' : 'error',
        field: `${channel}${down[0]}PowerDown`,
        section: '"Powerdown Modes"',
        message: `${INPUTS[channel]} gives only zeros, with these powered down: ${down.map((block) => BLOCK_NAMES[block]).join(', ')}`,
        advice: 'To use the channel, clear its bits in 0x01',
      },
    ];
  });
}
