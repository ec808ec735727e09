import { assumedText } from '../assumptions';
import { sixChannelChip } from '../six-channel';
import { colourOf, type Context, inputOf } from '../six-channel/context';
import { standardBoard } from '../six-channel/hardware';
import { CHANNELS, type Colour, COLOURS } from '../six-channel/registers';
import type { GradedRule } from '../six-channel/rules/rule';
import { errorOnPage } from '../subject';
import { assumptions } from './assumptions';
import { figures, sections } from './figures';
import { BUSES, colourOn, enableOf, linkOf, wireOrders } from './link';
import { presets } from './presets';
import { table, type Values } from './registers';

const drivenBuses = (context: Context<Values>) => COLOURS.filter((bus) => context.r[enableOf(context, bus)]);
const disabled = { code: 'output-disabled', section: sections.registers } as const;

/** A bus may be off if the sensor has nothing for it. */
function busRule(context: Context<Values>, bus: Colour): GradedRule<Values> {
  const { r, hardware } = context;
  const field = enableOf(context, bus);
  const isWired = CHANNELS.some(
    (channel) => colourOf(channel) === colourOn(r, bus) && hardware.wiring.outputs.includes(inputOf(channel)),
  );
  return {
    ...disabled,
    when: !r[field] && isWired && drivenBuses(context).length > 0,
    field,
    message: `the ${BUSES[bus]} bus is off, so its codes read as 0`,
    advice: `Set 0x05 bit ${table.field(field).lsb}`,
    assumed: colourOn(r, bus) === bus ? undefined : assumedText(assumptions, 'outputEnables', hardware),
  };
}

export const lm98519 = sixChannelChip<Values>({
  name: 'lm98519',
  summary: '6 channels, 10 bits, 3 × 65 MSPS; black loop and AGC; three CMOS buses',
  table,
  figures,
  sections,
  serialTiming: { maxSclkHz: 20e6, setupNs: 5, holdNs: 5, section: '6.6' },
  pins: {},
  wireOrders,
  hardware: standardBoard(65e6),
  presets,
  assumptions,
  controlPinsPulledTo: 0,
  loadTestPlan: async () => (await import('./test-plan')).testPlan,
  inputOptions: () => ({ polarity: 'falling' }),
  link: linkOf,
  mutes: (context) => [
    {
      ...disabled,
      when: drivenBuses(context).length === 0,
      field: 'redOutputEnable',
      message: 'all three buses are off',
      advice: 'Set 0x05 bits 2:0',
    },
  ],
  rules: (context, _withSensor, subject) => [
    ...COLOURS.map((bus) => busRule(context, bus)),
    {
      when: context.r.timingMonitor,
      code: 'pin-overridden',
      severity: errorOnPage(subject),
      field: 'timingMonitor',
      section: '7.5.3',
      message: 'DR2 and DR3 carry the timing monitors in place of their data bits',
      advice: 'Clear 0x00 bit 1 to scan',
    },
  ],
  describe: (context) => ({
    output: `CMOS, ${context.r.swapRedBlue ? 'B-G-R' : 'R-G-B'}`,
    buses:
      drivenBuses(context)
        .map((colour) => BUSES[colour])
        .join(', ') || 'none',
  }),
});
