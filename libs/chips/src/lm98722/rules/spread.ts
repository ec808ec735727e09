import { clocksOf, loadedSpread } from '../clocks';
import type { Context } from '../context';
import { FIFO_HALF_DEPTH_WORDS, LATENCY_ADC_CLOCKS } from '../figures';
import { fifoDriftWords } from '../link';
import { PLL_FIELDS, SPREAD_FIELDS } from '../registers/line';
import { intervalsOf, spreadFor } from '../timing';
import type { Rule } from './rule';

const NARROWEST_SWEEP = 0.00625;

/** For a chip that is spreading. */
export function spreadRules(context: Context): Rule[] {
  const { r, file, latched, hostLinePixels } = context;
  const loaded = loadedSpread(context);
  const stale = SPREAD_FIELDS.find((field) => loaded[field] !== r[field]);
  const late = PLL_FIELDS.find((field) => field in latched && latched[field] !== file.code(field));
  const width = spreadFor(context)?.width ?? 0;
  const spreadsAll = r.pllMode !== 'multiply-spread-output';
  const driftWords = Math.abs(fifoDriftWords(context));
  const latency = LATENCY_ADC_CLOCKS[r.channels];
  const lastHoldoff = latency + Math.min(...intervalsOf(r)) * r.channels;
  const procedure = { code: 'spread-setup', section: '7.3.10.3' } as const;
  const risk = { code: 'spread-risk', section: '7.3.9' } as const;
  return [
    {
      ...procedure,
      when: r.inputClock !== 'adc-rate',
      field: 'inputClock',
      message: 'spreading needs an ADC-rate clock',
      advice: 'Clear 0:0x02 bit 2, and multiply with M/N instead',
    },
    {
      ...procedure,
      when: !r.pll2LockOverride,
      field: 'pll2LockOverride',
      message: "PLL 2's lock detector is not overridden, so it reports no lock while spreading",
      advice: 'Set 2:0x1B bit 4',
    },
    {
      ...procedure,
      when: r.pll2ChargePump !== 0 || r.pll2Bandwidth !== 7,
      field: 'pll2Bandwidth',
      message: "PLL 2's loop is not set for spreading",
      advice: 'Write 0x07 to 2:0x19',
    },
    {
      ...procedure,
      when: stale !== undefined,
      field: stale,
      section: '7.3.10.4',
      message: `${stale} changed after the spread settings were loaded, and the old value is still in use`,
      advice: 'Clear the enable bit and set it again',
      assumed: 'only the enable and load bits take this field in',
    },
    {
      ...procedure,
      when: loaded.spreadRate === 4 && r.lineLength > 32768,
      field: 'spreadRate',
      section: '7.5.1',
      message: 'four sweeps a line need a Line Length of 32,768 or less',
      advice: 'Use a lower rate',
    },
    {
      ...procedure,
      when: loaded.spreadBoost && clocksOf(context).pixelHz > 25e6,
      field: 'spreadBoost',
      section: '7.3.10',
      message: 'spread boost limits the pixel rate to 25 MHz',
      advice: 'Turn it off',
    },
    {
      ...risk,
      when: width > 0.025,
      field: 'spreadWidth',
      section: '7.3.10.3',
      message: `the sweep is ${100 * width} % wide, and most deserialisers track only 2.5 %`,
      advice: 'Narrow it',
    },
    {
      ...risk,
      when: spreadsAll && r.master && (!loaded.spreadSync || loaded.spreadMaxRate),
      field: 'spreadSync',
      message:
        'the sensor clocks are spread out of step with the lines, so the exposure changes from line to line',
      advice: 'Set 2:0x1A bit 1, and clear 2:0x1B bit 2',
    },
    {
      ...risk,
      when: spreadsAll && !r.master && !loaded.spreadSync && width > NARROWEST_SWEEP,
      field: 'spreadSync',
      section: '7.3.10.2',
      message: 'a slave spreads all its clocks out of step with SH_R, and by more than the least width',
      advice: 'Set 2:0x1A bit 1, or narrow the sweep to 0.625 %',
      assumed: 'the small sweep that 7.3.9 lets a slave leave unsynchronised is 0.625 %',
    },
    {
      ...risk,
      when: late !== undefined,
      field: late,
      section: '7.3.10.3',
      message: `${late} changed after spreading was enabled. The model follows it, and a real chip may not`,
      advice: 'Set the enable bit (2:0x1A bit 0) last, and clear it before a change',
      assumed: 'the PLL mode, M and N act at once while spreading',
    },
    {
      ...risk,
      when:
        !r.master &&
        r.fifoResetAtTrigger &&
        !spreadsAll &&
        (r.resetHoldoff < latency || r.resetHoldoff > lastHoldoff),
      field: 'resetHoldoff',
      section: '7.3.10',
      message: 'SH_R resets the FIFO while pixels are passing through it',
      advice: `Use a hold-off of ${latency} to ${Math.min(lastHoldoff, 127)}`,
      assumed: 'the FIFO is empty from one pipeline latency after SH_R to the end of the SH interval',
    },
    {
      when: driftWords > 0,
      code: 'fifo-slip',
      field: 'lineLength',
      section: '7.3.9',
      message: `SH_R comes every ${hostLinePixels} pixels and Line Length is ${r.lineLength * r.lineMultiplier}, so the output FIFO slips about every ${Math.ceil(FIFO_HALF_DEPTH_WORDS / driftWords)} lines`,
      advice: 'Make them equal, or reset the FIFO at SH_R (2:0x1B bit 6)',
      assumed: `the FIFO holds ${FIFO_HALF_DEPTH_WORDS} words each way`,
    },
    {
      when: true,
      code: 'assumed',
      field: 'spreadEnable',
      section: '7.3.8',
      message: "the sweep's triangular shape and the FIFO's depth are the model's assumptions",
    },
  ];
}
