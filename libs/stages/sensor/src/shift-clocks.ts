import { diagnostic, type DiagnosticLog, megahertz } from '@scantwin/diagnostics';
import { type PixelPattern, pulses } from '@scantwin/timing';
import type { Rig, SensorRole } from './rig';
import type { SensorPins } from './sensor-pins';
import type { PixelWaveform } from './waveform';

export interface ShiftClocks {
  /** Sensor pixels shifted out for each pixel of the chip's: 1 if all is well, 0 if no signal comes out. */
  readonly pixelRate: number;
  /** The chip's pixel at which the shifting starts. */
  readonly firstPixel: number;
  readonly waveform: PixelWaveform;
}

/** The two phases must be opposite for this share of the cycle, or charge does not move. */
const LEAST_OPPOSITION = 0.75;

function opposition(a: PixelPattern, b: PixelPattern): number {
  if (a.pixelsPerCycle !== b.pixelsPerCycle || a.points.length !== b.points.length) return 0;
  return a.points.filter((level, point) => level !== b.points[point]).length / a.points.length;
}

/** What the high-speed clocks do to the shift register and the output stage. */
export function shiftClocks(
  { sensor, wiring }: Rig,
  pins: SensorPins,
  pixelClockHz: number,
  log: DiagnosticLog,
): ShiftClocks {
  const toPixels = (ns: number): number => ns * 1e-9 * pixelClockHz;
  const arrival = (role: SensorRole): number =>
    toPixels(pins.delayNs(role) + sensor.outputDelayNs + wiring.outputDelayNs);
  const pulsesOf = (role: SensorRole): ReturnType<typeof pulses> => {
    const pattern = pins.pattern(role);
    const found = pattern ? pulses(pattern) : [];
    if (found.length === 0 && wiring[role]) {
      const [problem, advice] = pins.isFloating(role)
        ? ['is not driven', 'Enable that pin']
        : [
            'does not toggle during the readout',
            'Give it a pattern, and make the timing generator its source',
          ];
      const code = role === 'reset' || role === 'clamp' ? 'sensor-reset' : 'sensor-clock';
      log.add(diagnostic(code, `the sensor's ${pins.name(role)} input ${problem}`, { advice }));
      works = false;
    }
    return found;
  };
  let works = true;
  const [phi1Pulses, , resetPulses, clampPulses] = (['phi1', 'phi2', 'reset', 'clamp'] as const).map(
    pulsesOf,
  );
  const [phi1, phi2] = [pins.pattern('phi1'), pins.pattern('phi2')];
  const refuse = (code: 'sensor-clock' | 'sensor-reset', message: string, advice: string): void => {
    log.add(diagnostic(code, message, { advice }));
    works = false;
  };

  if (works && phi1 && phi2 && opposition(phi1, phi2) < LEAST_OPPOSITION) {
    refuse(
      'sensor-clock',
      `${pins.name('phi1')} and ${pins.name('phi2')} are not in opposite phase`,
      'Invert one of the two pins',
    );
  }
  for (const role of ['reset', 'clamp'] as const) {
    const pattern = pins.pattern(role);
    if (works && pattern && pulses(pattern).length !== pattern.pixelsPerCycle) {
      refuse(
        'sensor-reset',
        `${pins.name(role)} does not pulse once in each pixel`,
        'Check its pattern and its rate',
      );
    }
  }

  const waveform: PixelWaveform = {
    signalStart: ((phi1Pulses[0]?.end ?? 0) % 1) + arrival('phi1'),
    reset: resetPulses[0] && {
      start: resetPulses[0].start + arrival('reset'),
      end: resetPulses[0].end + arrival('reset'),
    },
    timeConstant: toPixels(sensor.settlingNs),
    feedThroughVolts: sensor.resetFeedThroughVolts,
  };
  for (const [role, pulse] of [
    ['reset', resetPulses[0]],
    ['clamp', clampPulses[0]],
  ] as const) {
    if (!works || !pulse) continue;
    const sinceStart = waveform.signalStart - pulse.start - arrival(role);
    if (sinceStart - Math.floor(sinceStart) < pulse.end - pulse.start) {
      refuse(
        'sensor-reset',
        `${pins.name(role)} is high when ${pins.name('phi1')} falls, so each pixel's charge is thrown away`,
        "Move the pulse to before that edge, and check the pin's polarity",
      );
    }
  }
  if (!works || !phi1) return { pixelRate: 0, firstPixel: 0, waveform };

  const cyclesPerPixel = phi1Pulses.length / phi1.pixelsPerCycle;
  const pixelRate = cyclesPerPixel / sensor.clocksPerPixel;
  const firstPixel = phi1.lateStart ?? 0;
  const neededPixels =
    sensor.dummyPixels + sensor.blackPixels + sensor.activePixels / sensor.taps + firstPixel;
  if (pixelRate !== 1) {
    const message = `${pins.name('phi1')} makes ${cyclesPerPixel} cycles a pixel, and the sensor needs ${sensor.clocksPerPixel}`;
    log.add(diagnostic('sensor-clock', message, { advice: 'Check its pattern and its rate' }));
  } else if (pins.line.readoutPixels < neededPixels) {
    const message = `the readout has ${pins.line.readoutPixels} pixels, and the sensor has ${neededPixels}`;
    log.add(diagnostic('line-too-short', message, { advice: 'Lengthen the line' }));
  }
  if (pixelRate * pixelClockHz > sensor.maxPixelRateHz * (1 + 1e-9)) {
    const message = `the sensor runs at ${megahertz(pixelRate * pixelClockHz)}, and is rated for ${megahertz(sensor.maxPixelRateHz)}`;
    log.add(diagnostic('sensor-overclocked', message, { advice: 'Lower the pixel rate' }));
  }
  return { pixelRate, firstPixel, waveform };
}
