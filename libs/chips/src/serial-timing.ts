import { type Diagnostic, diagnostic, megahertz } from '@scantwin/diagnostics';

/** The serial port's limits, from the datasheet's AC table. */
export interface SerialTiming {
  readonly maxSclkHz: number;
  /** The input clock's name, if SCLK may be no faster than that clock either. */
  readonly notAboveClock?: string;
  /** SDI's minimum set-up and hold times around SCLK's rising edge. */
  readonly setupNs: number;
  readonly holdNs: number;
  readonly section: string;
}

/** What is wrong with a frame at this speed. While the input clock is stopped, only the fixed limit holds. */
export function sclkDiagnostics(timing: SerialTiming, sclkHz: number, clockHz: number): Diagnostic[] {
  const { maxSclkHz, notAboveClock, section } = timing;
  const followsClock = notAboveClock !== undefined && clockHz > 0 && clockHz <= maxSclkHz;
  const limitHz = followsClock ? clockHz : maxSclkHz;
  if (sclkHz <= limitHz) return [];
  const limit = followsClock ? `${notAboveClock}, at` : "the chip's limit of";
  return [
    diagnostic(
      'sclk-too-fast',
      `SCLK runs at ${megahertz(sclkHz)}, faster than ${limit} ${megahertz(limitHz)}`,
      {
        section,
        advice: 'Lower the serial clock. The model takes the frame, and a real chip may not',
      },
    ),
  ];
}
