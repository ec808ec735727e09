import { describe, expect, it } from '@jest/globals';
import { faultLine, parseFaultText, silencesLink } from '.';
import { armed, disturbanceAfter, disturbedWords } from './test-fixture';

describe('the lamp and the sensor', () => {
  it.each([
    [['lamp-failure level=0.2'], 0, 0.2],
    [['lamp-warm-up level=0.6 seconds=0.5'], 1000, 1 - 0.4 * Math.exp(-2)],
    // The mean of a sine over the quarter cycle about its peak is sin(π/4) / (π/4) = 0.9003.
    [['lamp-flicker depth=0.1 hz=250'], 1, 1.09003],
    [['lamp-flicker depth=0.1 hz=250'], 3, 0.90997],
    [['lamp-failure level=0.5', 'lamp-warm-up level=0.6'], 0, 0.3],
  ])('dim with %j after %d lines', (faults, lines, level) => {
    expect(disturbanceAfter(lines, ...faults).lamp).toBeCloseTo(level, 5);
  });

  it.each([
    [25, 1],
    [49, 8],
    [17, 0.5],
  ])('at %d °C have %d times the dark signal', (celsius, factor) => {
    expect(disturbanceAfter(0, `temperature celsius=${celsius}`).darkSignal).toBeCloseTo(factor, 9);
  });

  it('get spots where they are asked for', () => {
    expect(
      disturbanceAfter(
        0,
        'dead-pixels pixel=0',
        'hot-pixels pixel=5 voltsPerSecond=30',
        'dust pixel=9 width=4 level=0.3',
      ).spots,
    ).toEqual([
      { pixel: 0, width: 1, light: 0, voltsPerSecond: 0 },
      { pixel: 5, width: 1, light: 1, voltsPerSecond: 30 },
      { pixel: 9, width: 4, light: 0.3, voltsPerSecond: 0 },
    ]);
  });

  it('get the other spots evenly over the line', () => {
    const pixels = disturbanceAfter(0, 'dust count=1000 pixel=0').spots.map(({ pixel }) => pixel);
    expect(Math.max(...pixels)).toBeLessThan(500);
    // 500 ± 16 fall in each half.
    expect(pixels.filter((pixel) => pixel < 250).length).toBeCloseTo(500, -2);
  });
});

describe('the link', () => {
  it.each([
    ['stuck-lane lane=a level=1', [0x1f, 0x3f, 0x8f]],
    ['stuck-lane lane=B', [0x00, 0x03, 0x04]],
    ['swapped-lanes lane=A other=B', [0x01, 0x33, 0x48]],
    ['swapped-lanes', [0x01, 0x33, 0x48]],
    ['swapped-lanes other=A', [0x01, 0x33, 0x48]],
    ['swapped-lanes other=b', [0x01, 0x33, 0x48]],
    // 1 − 1e-18 rounds to 1.
    ['bit-errors rate=1e-18', [0x10, 0x33, 0x84]],
    // 0000 0011 0100, a slot later, is 0000 0001 1010.
    ['bit-slip lane=A', [0x10, 0x31, 0x8a]],
    // Two slots later it is 0000 0000 1101, and lane B's (01) 0001 0011 1000 is 0100 0100 1110.
    ['bit-slip bits=2', [0x40, 0x40, 0xed]],
  ])('suffers %s', (fault, expected) => {
    expect(disturbedWords(fault, [0x10, 0x33, 0x84])).toEqual(expected);
  });

  it('flips each bit at the given rate, anew in each line', () => {
    const [first, second] = [0, 1].map((line) =>
      disturbedWords('bit-errors rate=0.1', new Array(20000).fill(0), line),
    );
    // 2000 ± 42 in each of the eight places; this allows 150.
    for (let bit = 0; bit < 8; bit++)
      expect(Math.abs(first.filter((word) => (word >> bit) & 1).length - 2000)).toBeLessThan(150);
    expect(first.join() === second.join()).toBe(false);
  });

  it('slips all lanes by one to three slots, line by line, when unlocked', () => {
    const seen = Array.from({ length: 40 }, (_, line) => disturbedWords('pll-unlock', [0x88], line)[0]);
    expect(new Set(seen)).toEqual(new Set([0x44, 0x22, 0x11]));
  });

  it('goes silent without a clock, and for a dropped line', () => {
    expect(armed('lost-clock', 'dropped-line', 'pll-unlock').map(silencesLink)).toEqual([true, true, false]);
  });
});

describe('a fault as text', () => {
  it('gets its defaults', () => {
    expect(faultLine(parseFaultText('dust, count=3'))).toBe('dust count=3 width=6 level=0.6 after=0');
  });

  it.each([
    ['dust count=1.5', 'count must be a whole number from 1 to 1000'],
    ['dust level=2', 'level must be a number from 0 to 1'],
    ['dust size=2', 'size'],
    ['dust 3', 'NAME=VALUE'],
  ])('is refused as "%s"', (text, message) => {
    expect(() => parseFaultText(text)).toThrow(message);
  });
});
