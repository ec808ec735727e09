import type { LinkSettings } from '@scantwin/link';
import { RegisterFile, type RegisterTable } from '@scantwin/registers';
import type { Assumptions } from '../assumptions';
import type { Chip, Description, InputPin, Subject } from '../chip';
import { HOST_TIMING_PINS } from '../host-timing';
import { measuresFrom } from '../measure';
import { broken } from '../rules';
import { analogOf } from './analog';
import { type Context, type InputOptions, inputOf, isStartingUp, maxAdcHz, windowsOf } from './context';
import { controlOf } from './control';
import { describe } from './describe';
import { ADC_BITS, type Figures, type Sections } from './figures';
import { agcOf, blackLoopOf, isAgcOn, loopsOf } from './loops';
import { measures } from './measures';
import { remediesOf } from './remedies';
import { CHANNELS, type CoreValues } from './registers';
import { clockRules, haltRules } from './rules/clock';
import { clampRules, inputRules, samplingRules } from './rules/input';
import { blackRules, patternRules, whiteRules } from './rules/loops';
import type { GradedRule } from './rules/rule';
import { patternLatches } from './test-patterns';
import { restingPins, timingOf } from './timing';

/** What one chip adds to the core. */
export interface Variant<Values> extends Pick<
  Chip<Values>,
  'name' | 'summary' | 'serialTiming' | 'pins' | 'wireOrders' | 'hardware' | 'presets' | 'loadTestPlan'
> {
  readonly table: RegisterTable;
  readonly figures: Figures;
  readonly sections: Sections;
  readonly assumptions: Assumptions;
  /** Where the chip's resistors take RESETB and AGC_ONB when they float. */
  readonly controlPinsPulledTo: InputPin['pulledTo'];
  inputOptions(context: Context<Values>): InputOptions;
  link(context: Context<Values>): LinkSettings;
  mutes(context: Context<Values>): GradedRule<Values>[];
  rules(context: Context<Values>, withSensor: boolean, subject?: Subject): GradedRule<Values>[];
  describe(context: Context<Values>): Description;
}

/**
 * Lines may run all through the start-up of 7.3.1, and the host may set the chip up at any point of it. So until it
 * ends, a setting is an error only if the host takes a picture with it, or calibrates with it.
 */
function weigh<Values extends CoreValues>(
  rule: GradedRule<Values>,
  context: Context<Values>,
  subject?: Subject,
): GradedRule<Values> {
  const isPassing = subject === 'reference' && isStartingUp(context) && !isAgcOn(context);
  return isPassing ? { ...rule, severity: 'warning' } : rule;
}

/** The analog core of the LM98620 and the LM98519: six inputs on three ADCs, with a black loop and an AGC. */
export function sixChannelChip<Values extends CoreValues>(variant: Variant<Values>): Chip<Values> {
  const { name, summary, table, figures, sections, wireOrders, hardware, presets, assumptions } = variant;
  const held = { rest: 1, pulledTo: variant.controlPinsPulledTo } as const;
  return {
    name,
    summary,
    bits: ADC_BITS,
    inputs: CHANNELS.map(inputOf),
    fullRateHz: 3 * figures.maxAdcHz,
    table,
    serial: {
      deviceBits: 0,
      addressBits: 6,
      sdoEdge: 'rising',
      section: sections.serial,
      assumed: { 'late-read-back': "read data fills the next frame's first 8 clocks" },
    },
    serialTiming: variant.serialTiming,
    pins: {
      RESETB: { summary: 'Low resets the registers and the state machines', ...held, action: 'reset' },
      AGC_ONB: {
        summary: 'A pulse starts the AGC, which runs on while the pin is held',
        ...held,
        action: { sets: 'agcPin' },
      },
      ...variant.pins,
    },
    timingPins: HOST_TIMING_PINS,
    wireOrders,
    hardware,
    presets,
    assumptions,
    loadTestPlan: () => variant.loadTestPlan(),
    decode(registers, conditions) {
      const file = new RegisterFile(table, registers);
      const r = file.values as Values;
      const inputOptions = (): InputOptions => variant.inputOptions(context);
      const context: Context<Values> = {
        ...conditions,
        file,
        r,
        figures,
        sections,
        assumptions,
        inputOptions,
      };
      return {
        control: () => controlOf(context),
        halts: () => broken(table, haltRules(context)),
        mutes: () => broken(table, variant.mutes(context)),
        rules: (withSensor, subject) =>
          broken(
            table,
            [
              ...clockRules(context, withSensor),
              ...inputRules(context, withSensor),
              ...clampRules(context, withSensor),
              ...samplingRules(context, withSensor),
              ...blackRules(context, withSensor),
              ...whiteRules(context),
              ...patternRules(context),
              ...variant.rules(context, withSensor, subject),
            ].map((rule) => weigh(rule, context, subject)),
          ),
        restingPins: () => restingPins(context),
        timing: () => timingOf(context),
        analog: () => analogOf(context),
        loops: () => loopsOf(context),
        calibration: () => agcOf(context),
        blackCalibration: () => blackLoopOf(context),
        link: () => variant.link(context),
        fullRateClockHz: () => maxAdcHz(context) / (r.clockDoubler ? 2 : 1),
        describe: () => ({ ...describe(context), ...variant.describe(context) }),
        measures: () => measuresFrom(measures(context)),
        remedies: (input) => remediesOf(context, input),
        windows: () => windowsOf(context),
        latchedAfter: (change) => patternLatches(context, change),
      };
    },
  };
}
