import type { Description } from '../chip';
import { fullScaleVolts } from './analog';
import { patternsOf } from './cfa';
import type { Context } from './context';
import * as figures from './figures';
import { dacStepLsb } from './parts';
import {
  ADC_TRIMS,
  AMPLIFIER_TRIMS,
  offsetSteps,
  type Pair,
  PAIRS,
  type Trim,
  trimOf,
  type Values,
} from './registers';

function powerMilliwatts(r: Values): number {
  if (r.powerDown) return figures.POWER_MILLIWATTS.down;
  const codes = (trims: readonly Trim[]): number => trims.reduce((sum, trim) => sum + trimOf(r, trim), 0);
  const { amplifierMilliwatts, adcMilliwatts } = figures.PER_TRIM_CODE;
  return (
    figures.POWER_MILLIWATTS.running +
    amplifierMilliwatts * codes(AMPLIFIER_TRIMS) +
    adcMilliwatts * codes(ADC_TRIMS)
  );
}

export function describe({
  r,
  parts,
  conditions: { clockHz, hostLinePixels, hardware },
}: Context): Description {
  const byPair = (value: (pair: Pair) => number): Record<string, number> =>
    Object.fromEntries(PAIRS.map((pair) => [`pair${pair}`, value(pair)]));
  const [line0, line1] = patternsOf(r).map((pattern) => pattern.join(' '));
  return {
    running: !r.powerDown,
    sampling: r.input === 'ccd' ? 'VIN, correlated double sampling' : 'AUX IN, sample and hold, pair 0',
    sampleEdges: parts.sampleOverride ? `${r.overrideEdge} edges of SHP and SHD` : 'from CLK',
    inputClockHz: clockHz,
    pixelRateHz: clockHz,
    adcRateHz: clockHz,
    ...(hostLinePixels > 0 &&
      clockHz > 0 && { linePeriodPixels: hostLinePixels, linePeriodSeconds: hostLinePixels / clockHz }),
    fullScaleVolts: fullScaleVolts(parts),
    cfaPairs: { line0, line1 },
    gain: byPair((pair) => figures.pgaGain(r[`gain${pair}`])),
    offsetLsb: byPair((pair) => offsetSteps(r[`offset${pair}`], hardware) * dacStepLsb(parts)),
    offsetStepLsb: dacStepLsb(parts),
    blackLoop: r.autoBlack && !r.offsetOutput ? `on, error divided by ${r.integration}` : 'off',
    blackLevelLsb: r.blackLevel,
    latencyAdcClocks: figures.LATENCY_CLOCKS,
    output: r.offsetOutput ? "CMOS, the black loop's error" : 'CMOS, 10 bits',
    analogOutput: r.analogOutputEnable ? r.analogOutput : 'off',
    powerMilliwatts: powerMilliwatts(r),
  };
}
