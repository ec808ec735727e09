import { wiredInputs } from '../../several-chips';
import { followersAreOutOfRange, pulseOf } from '../analog';
import { activeColours, type Context, INPUTS } from '../context';
import { POINTS_PER_PHASE, TIMING_POINTS } from '../figures';
import type { Rule } from './rule';

export function inputRules({ r, hardware }: Context, withSensor: boolean): Rule[] {
  const points = TIMING_POINTS[r.channels];
  const phases = points / POINTS_PER_PHASE;
  const isCds = r.sampling === 'cds';
  const outputs = wiredInputs(hardware, 0);
  const unwired = activeColours(r)
    .map((colour) => INPUTS[colour])
    .filter((input) => !outputs.includes(input));
  const unread = outputs.filter((input) => !activeColours(r).some((colour) => INPUTS[colour] === input));
  // One row of a colour sensor makes a grey scan. One tap of a row does not make a line.
  const losesPixels = unread.length > 0 && (unwired.length > 0 || hardware.sensor.taps > 1);
  const edges = { code: 'sample-edges', section: '7.4.14' } as const;
  return [
    {
      when: r.amplifierPowerDown,
      code: 'powered-down',
      field: 'amplifierPowerDown',
      section: '7.5.1',
      message: 'the sampling amplifiers are powered down, so no signal reaches the ADC',
      advice: 'Clear 0:0x01 bit 2',
    },
    {
      when: r.referencePowerDown,
      code: 'powered-down',
      field: 'referencePowerDown',
      section: '7.5.1',
      message: "the ADC's reference is powered down, so its codes mean nothing",
      advice: 'Clear 0:0x01 bit 1',
    },
    {
      when: withSensor && (unwired.length > 0 || losesPixels),
      code: 'input-select',
      severity: losesPixels ? 'error' : 'warning',
      field: 'colourSelect',
      section: '7.4.3',
      message: `mode ${r.channels} converts ${activeColours(r)
        .map((colour) => INPUTS[colour])
        .join(' and ')}, and the sensor is on ${outputs.join(' and ')}`,
      advice: 'Choose the mode and its inputs in 0:0x02 bits 7:4. After a reset, mode 2 takes R and G',
      assumed:
        r.channels === 2 && r.colourSelect === 'R/RG'
          ? 'code 0 selects R and G as in table 17, not G and B as in 7.4.2'
          : undefined,
    },
    {
      ...edges,
      when: r.pixelPhase >= phases,
      field: 'pixelPhase',
      section: '7.4.13',
      message: `mode ${r.channels} has pixel phases 0 to ${phases - 1}, not ${r.pixelPhase}`,
      advice: 'Choose one of them',
    },
    ...activeColours(r).flatMap((colour): Rule[] => [
      // Sample and hold needs CLAMP too: it takes VCLP as the reference.
      ...(['Clamp', 'Sample'] as const).map((pulse): Rule => ({
        ...edges,
        when: withSensor && !pulseOf(r, colour, pulse),
        field: `${colour}${pulse}Stop`,
        message: `${colour} ${pulse.toUpperCase()} runs from point ${r[`${colour}${pulse}Start`]} to ${r[`${colour}${pulse}Stop`]}, so it never takes a level`,
        advice: `In mode ${r.channels}, keep 0 ≤ start < stop ≤ ${points - 1}`,
        assumed: 'a pulse that wraps round the pixel, or ends past its last point, takes no level',
      })),
      {
        ...edges,
        when: isCds && r[`${colour}ClampStop`] > r[`${colour}SampleStart`],
        // Each level is taken as its pulse ends, so an overlap alone leaves the picture good.
        severity: r[`${colour}ClampStop`] < r[`${colour}SampleStop`] ? 'warning' : 'error',
        field: `${colour}SampleStart`,
        message: `${colour} SAMPLE starts before CLAMP has ended`,
        advice: 'In CDS mode, take the reference level first',
      },
    ]),
    {
      when: withSensor && followersAreOutOfRange(r),
      code: 'source-follower-range',
      field: 'sourceFollowers',
      section: '7.4.7',
      message: 'the source followers are on with a first-stage gain of 1, where they cost linearity',
      advice: 'Turn them off (0:0x03 bit 7), or use a gain of 2',
    },
    {
      when: r.biasLadder && !isCds,
      severity: hardware.inputs.coupling === 'ac' ? 'error' : 'warning',
      code: 'input-bias',
      field: 'biasLadder',
      section: '7.4.8',
      message: "the bias resistors are on in sample-and-hold mode, so black moves with the line's brightness",
      advice: 'Use the line clamp instead',
    },
  ];
}
