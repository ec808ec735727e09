import { describe, expect, it } from '@jest/globals';
import { invertPin, pinEdges, pulsePattern, pulses, readoutShareHigh, steadyPin, windowSteps } from '.';
import { line } from './test-fixture';

const edges = (pin, from?, to?) =>
  pinEdges(line(), pin, from, to)
    .map(({ pixel, level }) => `${level}@${pixel}`)
    .join(' ');
const clock = (changes = {}) => ({
  states: [0, 0, 0],
  readout: { points: pulsePattern(4, 1, 3), pixelsPerCycle: 1, ...changes },
});

describe('edges', () => {
  it('follow the states, and then count from the end of the SH interval', () => {
    expect(edges({ states: [0, 1, 'z'], readout: windowSteps(5, 20) })).toBe('0@0 1@2 z@7 0@10 1@15 0@30');
    expect(edges(steadyPin(1, 3), 4)).toBe('1@4');
  });

  // The pattern is high from ¼ to ¾ of its cycle, and the readout starts at pixel 10.
  it.each([
    [{}, 12, '0@0 1@10.25 0@10.75 1@11.25 0@11.75'],
    [{ pixelsPerCycle: 2 }, 12, '0@0 1@10.5 0@11.5'],
    [{ lateStart: 2 }, 13, '0@0 1@12.25 0@12.75'],
    [{ lateStop: 1 }, 10, '0@0 1@0.25 0@0.75'],
    // It has run for 89 pixels when the line ends, and so is half way through a cycle.
    [{ pixelsPerCycle: 2, lateStart: 1, lateStop: 1 }, 10, '1@0 0@0.5'],
    [{ freeRunning: true }, 2, '0@0 1@0.25 0@0.75 1@1.25 0@1.75'],
  ])('unroll a clock with %j', (changes, to, expected) => {
    expect(edges(clock(changes), 0, to)).toBe(expected);
  });

  it('rest high if a window closes before it opens, and low if it is empty', () => {
    expect(edges({ states: [1, 1, 1], readout: windowSteps(20, 5) })).toBe('1@0 0@15 1@30');
    expect(edges({ states: [0, 0, 0], readout: windowSteps(5, 5) })).toBe('0@0');
  });

  it('invert in the whole line or in the readout, and leave a floating pin alone', () => {
    const pin = { states: [0, 1, 'z'], readout: windowSteps(5, 20) };
    expect(edges(invertPin(pin))).toBe('1@0 0@2 z@7 1@10 0@15 1@30');
    expect(edges(invertPin(pin, 'readout'))).toBe('0@0 1@2 z@7 1@10 0@15 1@30');
    expect(edges(invertPin(clock()), 10, 11)).toBe('1@10 0@10.25 1@10.75');
  });
});

it('finds a pulse that wraps round its cycle', () => {
  // Each of the 8 points is ¼ pixel.
  expect(pulses({ points: [1, 0, 0, 1, 0, 0, 1, 1], pixelsPerCycle: 2 })).toEqual([
    { start: 0.75, end: 1 },
    { start: 1.5, end: 2.25 },
  ]);
});

it('measures the duty of a clock, and of a window that the line cuts short', () => {
  expect(readoutShareHigh(line(), clock({ points: [0, 1, 0, 0] }))).toBe(1 / 4);
  expect(readoutShareHigh(line(), { states: [], readout: windowSteps(60, 500) })).toBe(1 / 3); // (90 − 60) / 90
});
