import { type Frame, readBack } from '@scantwin/registers';

/** One frame in which the twin drove SDO, and the capture holds what the real chip gave. */
export interface Exchange {
  readonly line: number;
  readonly sdo: string;
  readonly captured: Frame;
  /** True if this is the data of a read, and not the echo of a write. */
  readonly isRead: boolean;
}

export interface Difference {
  readonly line: number;
  readonly twin: number;
  readonly captured: number;
}

/**
 * Compares the chip's answers with the twin's. An analyser that samples on the edge at which SDO changes sees each bit
 * one clock late, so the whole capture is read whichever way fits it better.
 */
export function compareAnswers(
  exchanges: readonly Exchange[],
  mayBeLate: boolean,
): { differences: Difference[]; compared: number; isLate: boolean } {
  // A line that never moves was probably not connected, so only real reads count against it.
  const isIdle = new Set(exchanges.map(({ captured }) => captured).join('')).size < 2;
  const counted = exchanges.filter(({ isRead }) => isRead || !isIdle);
  const differing = (lateBits: number): Difference[] =>
    counted.flatMap(({ line, sdo, captured }) => {
      const bits = captured.slice(lateBits, lateBits + 8);
      return sdo.startsWith(bits)
        ? []
        : [{ line, twin: readBack({ sdo }), captured: parseInt(bits.padEnd(8, '0'), 2) }];
    });
  const [onTime, late] = [differing(0), differing(1)];
  const isLate = mayBeLate && late.length < onTime.length;
  return { differences: isLate ? late : onTime, compared: counted.length, isLate };
}
