import type { Description } from '../chip';
import { dacVolts, drivesVclp } from './analog';
import { blocksMissing, type Context, INPUTS, samplingOf } from './context';
import { isFalselyLocked } from './dll';
import { edgeZeroPixels, LATENCY_CLOCKS, pgaGain, vclpVolts } from './figures';
import { powerMilliwatts } from './power';
import { CHANNELS, type Channel } from './registers';
import { patternOf } from './test-patterns';
import { CHANNEL_BITS } from './word';

const SAMPLING = { cds: 'correlated double sampling', hold: 'sample and hold', none: 'none' };

export function describe(context: Context): Description {
  const { r, clockHz, hostLinePixels } = context;
  const channels = CHANNELS.filter((channel) => blocksMissing(context, channel).length === 0);
  const byInput = (value: (channel: Channel) => number): Record<string, number> =>
    Object.fromEntries(CHANNELS.map((channel) => [INPUTS[channel], value(channel)]));
  return {
    running: !r.powerDown && clockHz > 0,
    mode: channels.map((channel) => INPUTS[channel]).join(', ') || 'no channel',
    sampling: SAMPLING[samplingOf(context)],
    inputClockHz: clockHz,
    pixelRateHz: clockHz,
    dll: `${isFalselyLocked(context) ? 'falsely locked' : clockHz > 0 ? 'locked' : 'stopped'}, set for ${r.inclkRange} and ${r.dllRange} MHz`,
    ...(clockHz > 0 && { edgeZeroSeconds: edgeZeroPixels(clockHz) / clockHz }),
    clampEdges: `${r.clampStart} to ${r.clampEnd}`,
    sampleEdges: `${r.sampleStart} to ${r.sampleEnd}`,
    ...(hostLinePixels > 0 &&
      clockHz > 0 && { linePeriodPixels: hostLinePixels, linePeriodSeconds: hostLinePixels / clockHz }),
    gain: byInput((channel) => r.cdsGain * pgaGain(r[`${channel}Pga`])),
    offsetVolts: byInput((channel) => dacVolts(r, channel) / r.cdsGain),
    clampVolts: drivesVclp(r) ? vclpVolts(r.vclpLevel) : 'external',
    latencyAdcClocks: LATENCY_CLOCKS,
    output: `LVDS, ${r.lanes} lane, ${r.lvdsSwingVolts} V`,
    laneRateHz: (clockHz * CHANNEL_BITS) / (r.lanes === 'dual' ? 1 : 2),
    outputEnabled: r.lvdsEnable && !r.serializerReset,
    testPattern: patternOf(r) ?? 'off',
    powerMilliwatts: Math.round(powerMilliwatts(context)),
  };
}
