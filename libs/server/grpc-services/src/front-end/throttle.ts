import { pause, type ServerStream } from '@scantwin/rpc';
import { checkPace } from '@scantwin/runtime';

/** The link may be on another machine, whose clock runs a little faster. Back-pressure takes up what this gains. */
const CLOCK_MARGIN = 1.001;

/** Holds a stream to its caller's pace, so that it does not fill the buffers in bursts at the cost of other boards. */
export class Throttle {
  private nextMs: number | undefined;

  constructor(
    private readonly samplesPerSecond: number,
    private readonly call: ServerStream,
  ) {
    checkPace(samplesPerSecond);
  }

  /** Waits until the blocks before this one have had their time. A stream that is behind catches up without waiting. */
  async before(samples: number): Promise<void> {
    const nowMs = performance.now();
    const sendMs = this.nextMs ?? nowMs;
    this.nextMs = sendMs + (1e3 * samples) / (this.samplesPerSecond * CLOCK_MARGIN);
    if (sendMs > nowMs) await pause(this.call, Math.ceil(sendMs - nowMs));
  }
}
