import { levelAt } from '@scantwin/sensor';
import { pinEdges } from '@scantwin/timing';
import type { WaveformView } from '@scantwin/api-types';
import type { Plans } from './plans';

const [FROM, TO] = [-0.25, 1.25];
const POINTS = 300;

/** One pixel of a running chip, with chip 0's clocks, from the same settings that make its samples. */
export function waveformOf({ master, selected: plan }: Plans): WaveformView {
  const { sensor, wiring } = master.setup.conditions.hardware;
  const [line] = master.timing.sequence;
  const [{ waveform, folds }] = plan.path.lines;
  const times = Array.from({ length: POINTS + 1 }, (_, point) => FROM + ((TO - FROM) * point) / POINTS);
  const voltsAt = (time: number): number => {
    const { weights, volts } = levelAt(waveform, time);
    const share = [...weights.values()].reduce((sum, weight) => sum + weight, 0);
    return (sensor.polarity === 'falling' ? -1 : 1) * (volts + (share * sensor.saturationVolts) / 2);
  };
  // An even pixel, as some clocks repeat every two.
  const origin = line.intervalPixels + 2 * Math.floor(line.readoutPixels / 4);
  const wired = Object.values(wiring as object).map((entry) => (entry as { pin?: string } | null)?.pin);
  return {
    pixelSeconds: 1 / plan.timing.pixelClockHz,
    times,
    volts: times.map(voltsAt),
    clocks: Object.entries(line.pins)
      .filter(([name, { readout }]) => 'points' in readout && wired.includes(name))
      .map(([name, pin]) => ({
        name,
        edges: pinEdges(line, pin, origin - 1, origin + 2).map(({ pixel, level }) => ({
          time: pixel - origin,
          level,
        })),
      })),
    inputs: plan.analog.channels.map(({ input, clamp, sample }, index) => {
      const { lag, own, before } = folds[index];
      return {
        name: input,
        clamp: plan.analog.sampling.mode === 'cds' ? clamp : undefined,
        sample,
        ownShare: lag === 0 ? own : lag === -1 ? before : 0,
      };
    }),
  };
}
