import type { TimedLink } from '@scantwin/board';
import type { CapturedLine } from './captured-line';

/** Each lane's value in a word with the clocks running and no data. */
export function idleLanes({ lanes, idleWord: [low, high] }: TimedLink): Record<string, number> {
  let word = (BigInt(high) << 32n) | BigInt(low);
  return Object.fromEntries(
    lanes.map(({ name, bits }) => {
      const value = Number(BigInt.asUintN(bits, word));
      word >>= BigInt(bits);
      return [name, value];
    }),
  );
}

/**
 * The lanes as a host sees them that starts counting with its own line: each line opens with the last words of the line
 * before, and the first with idle words.
 */
export function withLatency(lines: readonly CapturedLine[], link: TimedLink): CapturedLine[] {
  const idle = idleLanes(link);
  const inPipeline: Record<string, Uint32Array> = {};
  const delayed = (name: string, values: Uint32Array): Uint32Array => {
    const all = new Uint32Array(link.latencyWords + values.length).fill(idle[name]);
    all.set(inPipeline[name] ?? []);
    all.set(values, link.latencyWords);
    inPipeline[name] = all.subarray(values.length);
    return all.slice(0, values.length);
  };
  return lines.map((line) => ({
    ...line,
    lanes: Object.fromEntries(
      Object.entries(line.lanes).map(([name, values]) => [name, delayed(name, values)]),
    ),
  }));
}
