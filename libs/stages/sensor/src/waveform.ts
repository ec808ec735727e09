/** The shape of the sensor's output within a pixel, as it reaches the chip. Times are in pixels. */
export interface PixelWaveform {
  /** When pixel 0's charge reaches the output. */
  readonly signalStart: number;
  /** The reset pulse that clears the output. Without one, each pixel is held until the next. */
  readonly reset?: { readonly start: number; readonly end: number };
  /** When the sensor's own clamp pulse starts. It ends the pixel's signal, if the reset has not. */
  readonly clampStart?: number;
  readonly timeConstant: number;
  readonly feedThroughVolts: number;
}

export interface WaveformPoint {
  /** How much of each pixel's signal is in the level, by pixel: 0 is the current one, −1 the one before. */
  readonly weights: ReadonlyMap<number, number>;
  /** What the reset pulse adds, in volts towards white. */
  readonly volts: number;
  /** Which reset came last. Two points with the same number share their kTC noise. */
  readonly resetNumber: number;
}

/** Where in its pixel a time lies. */
export const phaseOf = (pixels: number): number => pixels - Math.floor(pixels);

/** How many pixels back a slow output is followed. */
const TAIL_PIXELS = 4;

/** The output at `time`, in pixels from the start of pixel 0. Every edge settles with one time constant. */
export function levelAt(waveform: PixelWaveform, time: number): WaveformPoint {
  const { signalStart, reset, clampStart, timeConstant, feedThroughVolts } = waveform;
  const step = (start: number): number => (time <= start ? 0 : 1 - Math.exp((start - time) / timeConstant));
  const sinceReset = reset ? phaseOf(signalStart - reset.start) : 0;
  const isDumped = reset !== undefined && sinceReset < reset.end - reset.start;
  const untilClamp = clampStart === undefined ? 1 : phaseOf(clampStart - signalStart);
  const heldPixels = isDumped ? 0 : Math.min(1 - sinceReset, untilClamp);

  const weights = new Map<number, number>();
  const resetNumber = reset ? Math.floor(time - reset.start) : 0;
  let volts = 0;
  for (let back = 0; back < TAIL_PIXELS; back++) {
    const pixel = Math.floor(time - signalStart) - back;
    weights.set(pixel, step(pixel + signalStart) - step(pixel + signalStart + heldPixels));
    if (reset) {
      volts -=
        feedThroughVolts * (step(resetNumber - back + reset.start) - step(resetNumber - back + reset.end));
    }
  }
  return { weights, volts, resetNumber };
}
