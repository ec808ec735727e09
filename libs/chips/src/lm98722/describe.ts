import { counted } from '@scantwin/diagnostics';
import type { Description } from '../chip';
import { cdsGainField } from './analog';
import { clocksOf } from './clocks';
import { activeColours, type Context, conversionOrder, INPUTS, windowsOf } from './context';
import * as figures from './figures';
import { intervalsOf, readoutPixelsOf, spreadFor } from './timing';

export function describe(context: Context): Description {
  const { r, clockHz } = context;
  const { adcHz, pixelHz } = clocksOf(context);
  const colours = activeColours(r);
  const [shIntervalPixels] = intervalsOf(r);
  const linePeriodPixels = shIntervalPixels + readoutPixelsOf(context, shIntervalPixels);
  const spread = spreadFor(context);
  const { active, black } = windowsOf(r);
  const byInput = (value: (colour: (typeof colours)[number]) => number): Record<string, number> =>
    Object.fromEntries(colours.map((colour) => [INPUTS[colour], value(colour)]));
  return {
    running: r.lock && !r.powerDown,
    mode: `${counted(r.channels, 'channel')}: ${conversionOrder(r)
      .map((index) => INPUTS[colours[index]])
      .join(', ')}`,
    sampling: r.sampling === 'cds' ? 'correlated double sampling' : 'sample and hold',
    polarity: `${r.polarity} with light`,
    inputClock: r.inputClock,
    inputClockHz: clockHz,
    pixelRateHz: pixelHz,
    adcRateHz: adcHz,
    ...(spread && { spreadPercent: 100 * spread.width, spreadRateHz: pixelHz / spread.periodPixels }),
    timing: `${r.master ? 'master' : 'slave'}, ${r.sensorMode}, ${counted(r.shIntervals, 'SH interval')}`,
    shIntervalPixels,
    lineLengthPixels: r.lineLength * r.lineMultiplier,
    ...((r.master || context.hostLinePixels > 0) && {
      linePeriodPixels,
      linePeriodSeconds: linePeriodPixels / pixelHz,
    }),
    blackPixels: `${black.from} to ${black.to - 1}`,
    activePixels: `${active.from} to ${active.to - 1}`,
    gain: byInput((colour) => r[cdsGainField(r, colour)] * figures.pgaGain(r[`${colour}Pga`])),
    offsetVolts: byInput(
      (colour) =>
        ((r[`${colour}EvenDac`] - figures.DAC_ZERO) * figures.DAC_STEP_VOLTS) / r[cdsGainField(r, colour)],
    ),
    digitalOffsetLsb: byInput((colour) =>
      r.ddacDisable ? 0 : (r[`${colour}EvenDigitalOffset`] - figures.DIGITAL_ZERO) * figures.DIGITAL_STEP_LSB,
    ),
    clampVolts: r.vclpPowerDown ? 'external' : r.vclp * figures.SUPPLY_VOLTS,
    // Datasheet 6.6: a later pixel phase samples later, and the output stays where it is.
    latencyAdcClocks: figures.LATENCY_ADC_CLOCKS[r.channels] - r.pixelPhase / 2,
    output:
      r.outputFormat === 'cmos'
        ? 'CMOS'
        : `LVDS, ${r.lvdsMode === 'flexible' ? 'flexible' : 'LM98714'} layout, ${r.lvdsSwingVolts} V`,
    outputEnabled: r.outputEnable,
    scrambler: r.scrambler === 'off' ? 'off' : `${r.scrambler}, sub-mode ${r.scramblerSubmode}`,
  };
}
