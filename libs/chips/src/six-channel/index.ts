import type { LinkSettings } from '@scantwin/link';
import { RegisterFile, type RegisterTable } from '@scantwin/registers';
import type { Chip, Description } from '../chip';
import { HOST_TIMING_PINS } from '../host-timing';
import { analogOf } from './analog';
import { type Context, type InputOptions, inputOf, mostAdcHz } from './context';
import { controlOf } from './control';
import { describe } from './describe';
import { ADC_BITS, type Figures, type Sections } from './figures';
import { agcOf, loopsOf } from './loops';
import { CHANNELS, type CoreValues } from './registers';
import { clockRules, haltRules } from './rules/clock';
import { clampRules, inputRules, samplingRules } from './rules/input';
import { blackRules, patternRules, whiteRules } from './rules/loops';
import { graded, type GradedRule } from './rules/rule';
import { patternLatches } from './test-patterns';
import { restingPins, timingOf } from './timing';

/** What one chip adds to the core. */
export interface Variant<Values> extends Pick<
  Chip<Values>,
  'name' | 'summary' | 'pins' | 'wireOrders' | 'hardware' | 'presets' | 'loadTestPlan'
> {
  readonly table: RegisterTable;
  readonly figures: Figures;
  readonly sections: Sections;
  inputOptions(context: Context<Values>): InputOptions;
  link(context: Context<Values>): LinkSettings;
  mutes(context: Context<Values>): GradedRule<Values>[];
  rules(context: Context<Values>, withSensor: boolean): GradedRule<Values>[];
  describe(context: Context<Values>): Description;
}

/** The analog core of the LM98620 and the LM98519: six inputs on three ADCs, with a black loop and an AGC. */
export function sixChannelChip<Values extends CoreValues>(variant: Variant<Values>): Chip<Values> {
  const { name, summary, table, figures, sections, wireOrders, hardware, presets } = variant;
  return {
    name,
    summary,
    bits: ADC_BITS,
    inputs: CHANNELS.map(inputOf),
    fullRateHz: 3 * figures.mostAdcHz,
    table,
    serial: { deviceBits: 0, addressBits: 6, sdoEdge: 'rising', section: sections.serial },
    pins: {
      RESETB: { summary: 'Low resets the registers and the state machines', rest: 1, action: 'reset' },
      AGC_ONB: {
        summary: 'A pulse starts the AGC, which runs on while the pin is held',
        rest: 1,
        action: { sets: 'agcPin' },
      },
      ...variant.pins,
    },
    timingPins: HOST_TIMING_PINS,
    wireOrders,
    hardware,
    presets,
    loadTestPlan: () => variant.loadTestPlan(),
    decode(registers, conditions) {
      const file = new RegisterFile(table, registers);
      const r = file.values as Values;
      const inputOptions = (): InputOptions => variant.inputOptions(context);
      const context: Context<Values> = { ...conditions, file, r, figures, sections, inputOptions };
      return {
        control: () => controlOf(context),
        halts: () => graded(table, haltRules(context)),
        mutes: () => graded(table, variant.mutes(context)),
        rules: (withSensor) =>
          graded(table, [
            ...clockRules(context, withSensor),
            ...inputRules(context, withSensor),
            ...clampRules(context, withSensor),
            ...samplingRules(context, withSensor),
            ...blackRules(context, withSensor),
            ...whiteRules(context),
            ...patternRules(context),
            ...variant.rules(context, withSensor),
          ]),
        restingPins: () => restingPins(context),
        timing: () => timingOf(context),
        analog: () => analogOf(context),
        loops: () => loopsOf(context),
        calibration: () => agcOf(context),
        link: () => variant.link(context),
        fullRateClockHz: () => mostAdcHz(context) / (r.clockDoubler ? 2 : 1),
        describe: () => ({ ...describe(context), ...variant.describe(context) }),
        latchedAfter: (change) => patternLatches(context, change),
      };
    },
  };
}
