import { diagnostic, type DiagnosticLog, megahertz } from '@scantwin/diagnostics';
import { type PixelPattern, pulses } from '@scantwin/timing';
import { activeSpan, type Rig, type SensorProfile, type SensorRole } from './rig';
import { isShorter, type SensorPins } from './sensor-pins';
import type { Gate } from './transfer-gate';
import { phaseOf, type PixelWaveform } from './waveform';

export interface ShiftClocks {
  /** Sensor pixels shifted out for each pixel of the chip's: 1 if all is well, 0 if no signal comes out. */
  readonly pixelRate: number;
  /** The chip's pixel that gets the sensor's first. Below 0, pixels were shifted out before the readout. */
  readonly firstPixel: number;
  /** The chip's pixel at which the shifting stops. */
  readonly endPixel: number;
  readonly waveform: PixelWaveform;
}

/** The two phases must be opposite for this share of the cycle, or charge does not move. */
const MIN_OPPOSITION = 0.75;

function opposition(a: PixelPattern, b: PixelPattern): number {
  if (a.pixelsPerCycle !== b.pixelsPerCycle || a.points.length !== b.points.length) return 0;
  return a.points.filter((level, point) => level !== b.points[point]).length / a.points.length;
}

/** The first of a clock's levels that is too short for the sensor to follow, as a message. */
function narrowPulse(sensor: SensorProfile, pins: SensorPins, role: SensorRole): string | undefined {
  const pattern = pins.pattern(role);
  if (!pattern) return undefined;
  const isShift = role === 'phi1' || role === 'phi2';
  const minNs = (isShift ? sensor.minShiftNs : sensor.minResetNs) ?? 0;
  const highs = pulses(pattern);
  for (const [index, { start, end }] of highs.entries()) {
    const next = highs[index + 1]?.start ?? highs[0].start + pattern.pixelsPerCycle;
    const [level, pixels] = isShift && next - end < end - start ? ['low', next - end] : ['high', end - start];
    if (isShorter(pins.toNs(pixels), minNs))
      return `${pins.name(role)} is ${level} for ${pins.toNs(pixels).toFixed(1)} ns, and the sensor needs ${minNs} ns`;
  }
  return undefined;
}

/** How often a two-phase register shifts between the transfer pulse and the readout. */
function earlyShifts(pins: SensorPins, { transfer }: Gate, phi1: PixelPattern): number {
  if (!transfer || !pins.program('transfer') || !pins.program('phi2')) return 0;
  const { intervalPixels } = pins.line;
  const lows = pins.stretchesAt('phi1', 0, transfer.to, intervalPixels);
  // A clock that falls as each pixel starts may make its first fall early.
  const isFirstOfReadout =
    lows.at(-1)?.to === intervalPixels && phi1.points[0] === 0 && phi1.points.at(-1) === 1;
  return lows.length - Number(isFirstOfReadout);
}

/** What the high-speed clocks do to the shift register and the output stage. */
export function shiftClocks(
  { sensor, wiring }: Rig,
  pins: SensorPins,
  gate: Gate,
  log: DiagnosticLog,
): ShiftClocks {
  const { pixelClockHz, line } = pins;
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

  for (const role of ['phi1', 'phi2', 'reset', 'clamp'] as const) {
    const narrow = works && narrowPulse(sensor, pins, role);
    if (narrow) refuse(role.startsWith('phi') ? 'sensor-clock' : 'sensor-reset', narrow, 'Widen the pulse');
  }
  if (works && phi1 && phi2 && opposition(phi1, phi2) < MIN_OPPOSITION) {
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
    clampStart: clampPulses[0] && clampPulses[0].start + arrival('clamp'),
    timeConstant: toPixels(sensor.settlingNs),
    feedThroughVolts: sensor.resetFeedThroughVolts,
  };
  for (const [role, pulse] of [
    ['reset', resetPulses[0]],
    ['clamp', clampPulses[0]],
  ] as const) {
    if (!works || !pulse) continue;
    if (phaseOf(waveform.signalStart - pulse.start - arrival(role)) < pulse.end - pulse.start) {
      refuse(
        'sensor-reset',
        `${pins.name(role)} is high when ${pins.name('phi1')} falls, so each pixel's charge is thrown away`,
        "Move the pulse to before that edge, and check the pin's polarity",
      );
    }
  }
  const { signalStart, reset, clampStart } = waveform;
  if (
    works &&
    reset &&
    clampStart !== undefined &&
    phaseOf(clampStart - signalStart) < phaseOf(reset.start - signalStart) - 1e-9
  ) {
    // Whether that harms the picture depends on where the chip samples, which the analog stage judges.
    const message = `${pins.name('clamp')} pulses between the fall of ${pins.name('phi1')} and the next reset, which erases the pixel's signal from there on`;
    log.add(diagnostic('sensor-timing', message, { advice: 'Move the pulse to just after the reset pulse' }));
  }
  const { from, to } = gate.readout ?? { from: 0, to: Infinity };
  if (!works || !phi1 || from === to) return { pixelRate: 0, firstPixel: 0, endPixel: 0, waveform };

  const cyclesPerPixel = phi1Pulses.length / phi1.pixelsPerCycle;
  const pixelRate = cyclesPerPixel / sensor.clocksPerPixel;
  const early = earlyShifts(pins, gate, phi1);
  if (early > 0) {
    const message = `${pins.name('phi1')} falls ${early === 1 ? 'once' : `${early} times`} in the SH interval after the transfer pulse, so every pixel comes early`;
    log.add(diagnostic('sensor-clock', message, { advice: 'Hold it high until the readout starts' }));
  }
  const startPixel = Math.max(phi1.lateStart ?? 0, Math.ceil(from - line.intervalPixels));
  const firstPixel = startPixel - Math.ceil(early / sensor.clocksPerPixel);
  const endPixel = Math.max(Math.min(Math.floor(to - line.intervalPixels), line.readoutPixels), 0);
  const neededPixels = activeSpan(sensor).to + firstPixel;
  if (pixelRate !== 1) {
    const message = `${pins.name('phi1')} makes ${cyclesPerPixel} cycles a pixel, and the sensor needs ${sensor.clocksPerPixel}`;
    log.add(diagnostic('sensor-clock', message, { advice: 'Check its pattern and its rate' }));
  } else if (line.readoutPixels < neededPixels) {
    const message = `the readout has ${line.readoutPixels} pixels, and the sensor has ${neededPixels}`;
    log.add(diagnostic('line-too-short', message, { advice: 'Lengthen the line' }));
  } else if (endPixel < neededPixels) {
    const message = `${pins.name('clearGate')} ends the readout at pixel ${endPixel}, and the sensor has ${neededPixels}`;
    log.add(diagnostic('line-too-short', message, { advice: 'Hold it high to the end of the readout' }));
  }
  if (pixelRate * pixelClockHz > sensor.maxPixelRateHz * (1 + 1e-9)) {
    const message = `the sensor runs at ${megahertz(pixelRate * pixelClockHz)}, and is rated for ${megahertz(sensor.maxPixelRateHz)}`;
    log.add(diagnostic('sensor-overclocked', message, { advice: 'Lower the pixel rate' }));
  }
  return { pixelRate, firstPixel, endPixel, waveform };
}
