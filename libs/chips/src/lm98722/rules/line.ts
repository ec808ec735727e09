import { activeSpan, firstLitPixel, sensorRoles } from '@scantwin/sensor';
import { type Context, type Window, windowsOf } from '../context';
import { TIMING_POINTS } from '../figures';
import type { Values } from '../registers';
import { GENERATORS, TIMING_PINS } from '../registers/names';
import {
  allottedStates,
  carriesDataClock,
  intervalsOf,
  monitorOf,
  PATTERN_BITS,
  readoutPixelsOf,
  usedStates,
} from '../timing';
import type { Rule } from './rule';

const sharedPixels = (a: Window, b: Window): number => Math.min(a.to, b.to) - Math.max(a.from, b.from);
const overlaps = (a: Window, b: Window): boolean => sharedPixels(a, b) > 0;

/** For a rule against two windows overlapping. The datasheet leaves their ends open by a pixel. */
const overlap = (a: Window, b: Window): Pick<Rule, 'when' | 'assumed'> => ({
  when: overlaps(a, b),
  assumed:
    sharedPixels(a, b) === 1
      ? 'pixels count from 0, every window includes its start, and only the active one its end'
      : undefined,
});

/** Whether the patterns look written for another alignment than the model's: past its last point, or all in the low bits. */
function arePatternsAlignedLow(r: Values, points: number): boolean {
  const patterns = GENERATORS.map((name) => r[`${name}Pattern`]);
  const highest = Math.max(...patterns);
  const isCut = patterns.some((pattern) => pattern % 2 ** (PATTERN_BITS - points) !== 0);
  return isCut || (points < PATTERN_BITS && highest > 0 && highest < 2 ** points);
}

export function lineRules(context: Context, withSensor: boolean): Rule[] {
  const { r, hardware } = context;
  const lit = { from: firstLitPixel(hardware.sensor), to: activeSpan(hardware.sensor).to };
  const points = TIMING_POINTS[r.channels];
  const intervals = intervalsOf(r);
  const used = usedStates(r);
  const readoutPixels = readoutPixelsOf(context, Math.max(...intervals));
  const { clamp, black, active } = windowsOf(r);
  const which = (index: number): string =>
    intervals.length > 1 ? `line ${index} of the sequence` : 'the line';
  // With no interval at all, the sensor's own diagnostic is the error.
  const losesLines = withSensor && intervals.some((pixels) => pixels > 0);
  const clampsLitPixels = withSensor && overlaps(clamp, lit);
  const drivesSensor = (pin: string): boolean =>
    withSensor && sensorRoles.some((role) => hardware.wiring[role]?.pin === pin.toUpperCase());
  const calibration = { code: 'calibration-setup', section: '7.4.12.4' } as const;
  return [
    ...allottedStates(r).flatMap((states, index): Rule[] => {
      const stranded = states.slice(used[index].length).find((state) => r[`state${state}Length`] !== 0);
      return [
        {
          when: intervals[index] === 0,
          code: 'no-sh-interval',
          severity: losesLines ? 'error' : 'warning',
          field: `state${states[0]}Length`,
          section: '7.4.14.2',
          message: `SH state ${states[0]} has length 0, so ${which(index)} has no SH interval: no transfer pulse, and no beginning-of-line bit${losesLines ? ', so the picture loses that line' : ''}`,
          advice: 'Give the SH states on page 3 their lengths',
        },
        {
          when: stranded !== undefined,
          code: 'line-window',
          field: `state${stranded ?? 0}Length`,
          section: '7.4.14.2',
          message: `SH state ${stranded} is never reached: an earlier state of length 0 ends the interval`,
          advice: 'Close the gap',
        },
      ];
    }),
    {
      when: r.sensorMode === 'cis-b' && r.shIntervals === 4,
      code: 'line-setup',
      field: 'sensorMode',
      section: '7.4.15.4',
      message: 'CISb has no gains for a fourth colour',
      advice: 'Use CISa, or 2 or 3 lines',
    },
    {
      when: r.sensorMode !== 'ccd' && r.shIntervals > 1,
      code: 'assumed',
      field: 'sensorMode',
      section: '7.4.15.4',
      message: 'each lamp is lit in the line before the one that reads its colour out',
    },
    {
      when: arePatternsAlignedLow(r, points),
      code: 'assumed',
      field: 'channels',
      section: '7.4.14.1',
      message: `in mode ${r.channels} the model sends the highest ${points} of a pattern's ${PATTERN_BITS} bits, and these patterns seem to expect others`,
    },
    {
      when: r.autoClamp && r.clampEnd <= r.clampStart,
      code: 'line-window',
      field: 'clampEnd',
      section: '7.4.5',
      message: 'the input clamp opens before it closes, so it never acts',
      advice: 'Put its end after its start',
    },
    {
      ...overlap(clamp, black),
      code: 'line-window',
      field: 'blackStart',
      section: '7.4.12.6',
      message: 'the black pixels overlap the input clamp',
      advice: 'Start them after the clamp opens',
    },
    {
      ...overlap(clamp, lit),
      when: clampsLitPixels,
      code: 'line-window',
      severity: 'error',
      field: 'clampEnd',
      section: '7.4.5',
      message: `the input clamp is closed on pixels ${clamp.from} to ${clamp.to - 1}, and the sensor's lit pixels start at ${lit.from}`,
      advice: 'Clamp on dummy or black pixels',
    },
    {
      ...overlap(clamp, active),
      when: overlaps(clamp, active) && !clampsLitPixels,
      code: 'line-window',
      field: 'clampEnd',
      section: '7.4.5',
      message: 'the input clamp closes on active pixels',
      advice: 'Clamp on dummy or black pixels',
    },
    {
      ...overlap(black, active),
      code: 'line-window',
      field: 'activeStart',
      section: '7.4.11',
      message: 'the black pixels overlap the active ones',
      advice: 'Start the active pixels later',
    },
    {
      ...overlap(black, lit),
      when: withSensor && r.calibrate && overlaps(black, lit),
      code: 'line-window',
      field: 'blackStart',
      section: '7.4.12.4',
      message: `the black loop averages pixels ${black.from} to ${black.to - 1}, and the sensor's lit pixels start at ${lit.from}`,
      advice: 'Put them on its shielded pixels, or calibrate black with the lamp off',
    },
    {
      when: active.to <= active.from,
      code: 'line-window',
      field: 'activeEnd',
      section: '7.4.11',
      message: 'the active pixels end before they start',
      advice: 'Put the end after the start',
    },
    {
      when: readoutPixels > 0 && active.to > readoutPixels + r.lineMultiplier,
      code: 'line-window',
      field: 'activeEnd',
      section: '7.4.11',
      message: `the active pixels run to ${active.to - 1}, and the readout has only ${readoutPixels}`,
      advice: 'End them sooner, or lengthen the line',
    },
    {
      ...calibration,
      when: r.calibrate && r.calibrationLines === 0,
      field: 'calibrationLines',
      message: 'a calibration was started with 0 lines, which is reserved, and it does nothing',
      advice: 'Write 1 to 255 to 2:0x01 before the lock bit',
      assumed: 'a run of 0 lines does nothing',
    },
    {
      ...calibration,
      when: r.calibrate && black.to > readoutPixels,
      field: 'blackStart',
      message: "the black pixels run past the line's end",
      advice: 'Start them sooner',
    },
    {
      ...calibration,
      when:
        r.calibrate &&
        r.calibrationMode !== 'black' &&
        Math.min(active.to, readoutPixels) - active.from < r.whitePixels,
      field: 'activeEnd',
      message: "the active pixels are fewer than the white loop's average",
      advice: 'Widen the active window',
    },
    ...TIMING_PINS.map((pin): Rule => ({
      when: monitorOf(r, pin) !== 'off' || (carriesDataClock(r, pin) && r.outputFormat === 'lvds'),
      code: 'pin-overridden',
      severity: drivesSensor(pin) ? 'error' : 'warning',
      section: '7.5.1',
      message: `${pin.toUpperCase()} carries ${carriesDataClock(r, pin) ? 'the CMOS data clock' : `the ${monitorOf(r, pin)} monitor`}${drivesSensor(pin) ? ', and the sensor is wired to it' : ''}`,
      advice: 'Turn that off when you have done measuring',
      assumed: pin === 'sh4' || pin === 'sh5' ? '0:0x14 chooses the monitors of SH4 and SH5' : undefined,
    })),
  ];
}
