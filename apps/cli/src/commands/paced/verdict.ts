import { createHistogram } from 'node:perf_hooks';
import { columns } from '../../output';
import type { Tally } from './tally';

const MIN_SHARE_OF_RATE = 0.99;

export interface BrokenLimit {
  readonly limit: 'rate' | 'lost-lines' | 'late-lines' | 'checksums' | 'latency' | 'receiver';
  readonly message: string;
}

export interface PacedResult {
  readonly held: boolean;
  readonly broken: readonly BrokenLimit[];
  /** Asked for on each board, in samples a second. */
  readonly rate: number;
  readonly boards: number;
  readonly samples: number;
  readonly seconds: number;
  /** Of all the boards together. */
  readonly msps: number;
  readonly realTimeFactor: number;
  readonly lines: number;
  readonly lateLines: number;
  readonly lostLines: number;
  readonly checksumErrors: number;
  readonly latencyMs: Readonly<Record<'p50' | 'p90' | 'p99' | 'max', number>>;
}

export interface Bottleneck {
  readonly name: string;
  readonly reason: string;
}

interface Limits {
  readonly askedSeconds: number;
  /** The chip's own rate, in samples a second. */
  readonly chipRate: number;
  readonly maxLatencyMs?: number;
  /** Why the receiver could not take the stream to its end. */
  readonly receiverError?: string;
}

function latencyOf(tallies: readonly Tally[]): PacedResult['latencyMs'] {
  const all = createHistogram();
  for (const tally of tallies) all.add(tally.latencyMicroseconds);
  const at = (percentile: number): number => all.percentile(percentile) / 1e3;
  return { p50: at(50), p90: at(90), p99: at(99), max: at(100) };
}

/** A paced run holds only if every board's stream does. */
export function judge(tallies: readonly Tally[], limits: Limits): PacedResult {
  const { askedSeconds, chipRate, maxLatencyMs, receiverError } = limits;
  const total = (key: 'samples' | 'lines' | 'lateLines' | 'lostLines' | 'checksumErrors'): number =>
    tallies.reduce((sum, tally) => sum + tally[key], 0);
  const [lateLines, lostLines, checksumErrors] = [
    total('lateLines'),
    total('lostLines'),
    total('checksumErrors'),
  ];
  const boards = tallies.length;
  const latencyMs = latencyOf(tallies);
  const share = Math.min(...tallies.map((tally) => tally.shareOfRate(askedSeconds)));

  const broken: BrokenLimit[] = [];
  const broke = (limit: BrokenLimit['limit'], message: string): void => void broken.push({ limit, message });
  if (receiverError) broke('receiver', receiverError);
  if (share < MIN_SHARE_OF_RATE) {
    const percent = (Math.floor(1e3 * share) / 10).toFixed(1);
    const where = boards > 1 ? ' on the slowest board' : '';
    broke('rate', `${percent} % of the rate arrived${where}, and ${100 * MIN_SHARE_OF_RATE} % must`);
  }
  if (lostLines > 0) broke('lost-lines', `${lostLines} lines found the FIFO full, and were lost`);
  if (lateLines > 0) broke('late-lines', `${lateLines} lines came later than the FIFO lasts`);
  if (checksumErrors > 0) broke('checksums', `${checksumErrors} blocks had a wrong checksum`);
  if (maxLatencyMs !== undefined && latencyMs.max > maxLatencyMs)
    broke(
      'latency',
      `the longest latency was ${latencyMs.max.toFixed(1)} ms, and --max-latency is ${maxLatencyMs} ms`,
    );

  const seconds = Math.max(...tallies.map((tally) => tally.seconds));
  const samplesPerSecond = seconds > 0 ? total('samples') / seconds : 0;
  return {
    held: broken.length === 0,
    broken,
    rate: tallies[0].samplesPerSecond,
    boards,
    samples: total('samples'),
    seconds,
    msps: samplesPerSecond / 1e6,
    realTimeFactor: samplesPerSecond / boards / chipRate,
    lines: total('lines'),
    lateLines,
    lostLines,
    checksumErrors,
    latencyMs,
  };
}

export function resultLines(result: PacedResult, askedSeconds: number, bottleneck?: Bottleneck): string[] {
  const { held, broken, rate, boards, msps, realTimeFactor, lines, lateLines, lostLines, latencyMs } = result;
  const latencies = Object.entries(latencyMs).map(([name, ms]) => `${name} ${ms.toFixed(1)} ms`);
  const onEach = boards > 1 ? ' on each board' : '';
  return [
    `${rate / 1e6} MSPS on ${boards} board${boards > 1 ? 's' : ''} for ${askedSeconds} s: ${held ? 'held' : 'NOT HELD'}`,
    ...columns([
      ['sustained', `${msps.toFixed(2)} MSPS, ${realTimeFactor.toFixed(2)} × real time${onEach}`],
      ['lines', `${lines} received, ${lateLines} late, ${lostLines} lost`],
      ['checksum errors', String(result.checksumErrors)],
      ['latency', latencies.join(', ')],
      ...broken.map(({ message }) => ['limit broken', message]),
      ...(bottleneck ? [['bottleneck', `${bottleneck.name}: ${bottleneck.reason}`]] : []),
    ]),
  ];
}
