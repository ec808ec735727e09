import { assumedText, readingOf } from '../assumptions';
import { sixChannelChip } from '../six-channel';
import { standardBoard } from '../six-channel/hardware';
import type { Context } from '../six-channel/context';
import { NO_SAMPLE } from '../six-channel/rules/input';
import type { GradedRule } from '../six-channel/rules/rule';
import { assumptions } from './assumptions';
import { dllPulse, dllRules } from './dll';
import { figures, GPI_LATENCY_ADC_CLOCKS, LVDS_SWING_VOLTS, sections } from './figures';
import { GPI_PINS, linkOf, wireOrders } from './link';
import { presets } from './presets';
import { table, type Values } from './registers';

const isSilentAtStartUp = ({ r, hardware }: Context<Values>): boolean =>
  !r.serialUsesClock && readingOf(assumptions, 'startUpMode', hardware) === 'silent';

const startUpRule = (context: Context<Values>): GradedRule<Values> => ({
  when: isSilentAtStartUp(context),
  code: 'not-running',
  field: 'serialUsesClock',
  section: sections.serial,
  message: 'the chip is still in its start-up mode, so the model sends no pixels',
  advice: `${context.r.page === 0 ? 'Set' : 'Select page 0 again (0x3F), and set'} 0x01 bit 3 once MCLK is stable`,
  assumed: assumedText(assumptions, 'startUpMode', context.hardware),
});

export const lm98620 = sixChannelChip<Values>({
  name: 'lm98620',
  summary: '6 channels, 10 bits, 3 × 70 MSPS; black loop and AGC; LVDS',
  table,
  figures,
  sections,
  serialTiming: { maxSclkHz: 20e6, setupNs: 5, holdNs: 5, section: '6.7' },
  pins: {
    OVPB: { summary: 'Low turns the input protection on', rest: 1 },
    ...Object.fromEntries(
      GPI_PINS.map((pin) => [pin, { summary: 'Its level is sent in every word', rest: 0 }]),
    ),
  },
  wireOrders,
  hardware: standardBoard(35e6),
  presets,
  assumptions,
  controlPinsPulledTo: 1,
  loadTestPlan: async () => (await import('./test-plan')).testPlan,
  inputOptions: (context) => ({
    polarity: context.r.polarity,
    protectionPin: context.pins.OVPB === 0 ? 'OVPB' : undefined,
    isStartUpMode: isSilentAtStartUp(context),
    dllPulse: context.r.dllTiming ? (channel) => dllPulse(context, channel) : undefined,
  }),
  link: linkOf,
  mutes: (context) => [
    startUpRule(context),
    {
      when: LVDS_SWING_VOLTS < context.hardware.link.minimumSwingVolts,
      code: 'link-swing',
      section: '6.5',
      message: `the LVDS swing is ${LVDS_SWING_VOLTS} V, and this board's receiver needs ${context.hardware.link.minimumSwingVolts} V`,
      advice: 'The drive is fixed, so shorten the cable',
    },
  ],
  rules: (context, withSensor) => [
    {
      when: context.r.polarity === 'rising' && context.r.cds,
      code: 'input-polarity',
      field: 'polarity',
      section: '7.3.2',
      message:
        'a signal that rises with light needs a sample-and-hold mode, and CDS is on, so the model samples no sensor',
      advice: 'Clear 0x03 bit 7, or choose an SH mode',
      assumed: NO_SAMPLE,
    },
    {
      ...startUpRule(context),
      when: !context.r.serialUsesClock && !isSilentAtStartUp(context),
      severity: 'warning',
      message: 'the chip is still in its start-up mode',
    },
    ...dllRules(context, withSensor),
  ],
  describe: ({ r }) => ({
    output: `LVDS, ${r.lvdsFormat}, ${r.swapRedBlue ? 'B-G-R' : 'R-G-B'}`,
    gpiLatencyAdcClocks: GPI_LATENCY_ADC_CLOCKS,
  }),
});
