import { describe, expect, it } from '@jest/globals';
import { bottleneckOf } from './bottleneck';
import { Tally } from './tally';
import { judge, resultLines } from './verdict';

const RATE = 3e6;
const BLOCK = { lines: 3, samples: 30_000 }; // 10 ms at 3 MSPS
const limits = { askedSeconds: 5, chipRate: 45e6 };

/** Five seconds of one board's stream. The FIFO of 1,024 lines lasts 3.4 s. */
function stream(latencySecondsOf, blocks = 500) {
  const tally = new Tally(RATE, 1024);
  for (let block = 1; block <= blocks; block++) {
    const dueSeconds = 1000 + block / 100;
    tally.add({ ...BLOCK, dueSeconds, arrivedSeconds: dueSeconds + latencySecondsOf(block) });
  }
  return tally;
}

const brokenBy = (tallies, more = {}) =>
  judge(tallies, { ...limits, ...more }).broken.map(({ limit }) => limit);
const prompt = () => stream(() => 0.002);

describe('the verdict on a paced run', () => {
  it('holds when every block comes on time', () => {
    const result = judge([prompt(), prompt()], limits);
    expect(result).toMatchObject({ held: true, broken: [], lines: 3000, samples: 30e6 });
    expect(result.msps).toBeCloseTo(30 / 5.002, 3);
    expect(result.latencyMs.p99).toBeCloseTo(2, 1);
  });

  it('does not hold at 22 of 30 MSPS, though no line is late or lost', () => {
    // Each board falls steadily behind, and ends 1.8 s late: 150 million samples in 6.8 s.
    const result = judge(
      Array.from({ length: 10 }, () => stream((block) => (1.8 * block) / 500)),
      limits,
    );
    expect(result).toMatchObject({ held: false, lateLines: 0, lostLines: 0 });
    expect(result.msps).toBeCloseTo(22.06, 2);
    expect(result.broken).toEqual([
      { limit: 'rate', message: '73.6 % of the rate arrived on the slowest board, and 99 % must' },
    ]);
  });

  it("allows 1 % and one block's time, and no more", () => {
    // 5 s / 0.99 + 10 ms is 5.0605 s.
    expect(brokenBy([stream(() => 0.06)])).toEqual([]);
    expect(brokenBy([stream(() => 0.061)])).toEqual(['rate']);
  });

  it('does not let the other boards make up for a slow one', () => {
    expect(brokenBy([...Array.from({ length: 9 }, prompt), stream(() => 0.1)])).toEqual(['rate']);
  });

  it('does not hold if the stream ends early, or never starts', () => {
    expect(brokenBy([stream(() => 0.002, 400)])).toEqual(['rate']);
    expect(brokenBy([stream(() => 0.002, 0)])).toEqual(['rate']);
  });

  it('holds the longest latency to --max-latency', () => {
    const tally = stream((block) => (block === 250 ? 0.2 : 0.002));
    expect(brokenBy([tally])).toEqual([]);
    expect(brokenBy([tally], { maxLatencyMs: 201 })).toEqual([]);
    expect(brokenBy([tally], { maxLatencyMs: 199 })).toEqual(['latency']);
  });

  it('counts a line as late once the FIFO would have run over', () => {
    expect(stream((block) => (block === 1 ? 3.4 : 0)).lateLines).toBe(0);
    expect(brokenBy([stream((block) => (block === 1 ? 3.5 : 0))])).toEqual(['late-lines']);
  });

  it('names each limit that broke, and the bottleneck', () => {
    const result = judge([Object.assign(prompt(), { lostLines: 1, checksumErrors: 2 })], limits);
    expect(resultLines(result, 5, { name: 'lvds-link', reason: 'busy' }).join('\n')).toMatch(
      /NOT HELD[^]*1 lines? .* lost\n.*2 blocks had a wrong checksum\n.*bottleneck +lvds-link: busy$/,
    );
  });
});

describe('the bottleneck', () => {
  const processes = (...shares) =>
    shares.map((busyShare, index) => ({ name: `p${index}`, busyShare, cpuCores: busyShare }));

  it.each([
    [[0.2, 0.98, 0.3], 2, 'p1', /^busy 98 % of the time$/],
    [[0.6, 0.6, 0.7], 2, 'p2', /1\.90 of 2 cores/],
    [[0.6, 0.6, 0.7], undefined, 'p2', /only busy 70 %/],
  ])('among processes busy for %j on %s cores is %s', (shares, cores, name, reason) => {
    expect(bottleneckOf(processes(...shares), cores)).toEqual({
      name,
      reason: expect.stringMatching(reason),
    });
  });
});
