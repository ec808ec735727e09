import { describe, expect, it } from '@jest/globals';
import { combinedLoops, integratorLoop, stepGainSearch, stepOffsetServo } from '.';
import { gainSearch, integrator, knob, row, servo, windows } from './test-fixture';

const step = (part, statistics, state = {}) => combinedLoops(windows, { part }).step(state, [statistics]);
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

describe('the gain search', () => {
  it('halves its step on each line, and rests within the tolerance', () => {
    let code = 0;
    // The peak is 8 × the code, so the target of 800 is at 100.
    const codes = [0, 1, 2, 3, 4, 5, 6].map(
      (line) => (code = step(stepGainSearch(gainSearch(code, line)), row(0, 8 * code)).writes.pga ?? code),
    );
    expect(codes).toEqual([128, 64, 96, 112, 104, 100, 100]);
  });

  it.each([
    [795, {}, 101],
    [796, {}, undefined],
    [850, {}, 99],
    [850, { subtractsBlack: true }, 101], // 850 − 300 is low
    [1023, { subtractsBlack: true }, 99], // so is 1023 − 300, but it is clipped
  ])('steps once for a peak of %d with %j', (peak, changes, pga) => {
    expect(
      step(stepGainSearch(gainSearch(100, 0, { search: 'incremental', ...changes })), row(300, peak)).writes,
    ).toEqual({ pga, status: 0, counter: 1, run: 1 });
  });

  it('stops on its last line, adds its error bit and says why', () => {
    const status = { ...knob('status', 1), clearsAtStart: true };
    const last = (code, changes = {}) =>
      step(stepGainSearch(gainSearch(code, 11, { status, ...changes })), row(0, 500));
    expect(last(100).writes).toEqual({ pga: 101, status: 0b101, counter: 0, run: 0 });
    expect([last(100), last(255)].flatMap(codesOf)).toEqual([
      'calibration-unfinished',
      'calibration-out-of-reach',
    ]);
    expect(last(100, { isHeld: true }).writes.run).toBe(1);
    expect(step(stepGainSearch(gainSearch(100, 0, { status })), row(0, 800)).writes.status).toBe(0);
  });
});

describe('the offset servo', () => {
  /** The fine steps that it takes for each of a series of errors. */
  function fineSteps(errorsLsb, changes = {}) {
    let state = {};
    return errorsLsb.map((errorLsb) => {
      const next = step(stepOffsetServo(servo({}, changes)), row(500 - errorLsb), state);
      state = next.state;
      return next.writes.fine - 128;
    });
  }

  it('takes out its share, and keeps the fractions', () => {
    expect(fineSteps([80, -40])).toEqual([10, -5]); // × ¼ / 2
    expect(fineSteps([1.6, 1.6, 1.6, 1.6])).toEqual([0, 0, 1, 0]); // sums of 0.2, 0.4, 0.6 and 0.8
  });

  it('leaves its fast mode below the threshold, and returns above the hysteresis', () => {
    const fast = { share: 1, thresholdLsb: 32, hysteresisLsb: 16 };
    expect(fineSteps([40, 24, 40, 56], { fast })).toEqual([20, 3, 5, 28]);
  });

  it('trades fine codes for coarse ones', () => {
    // 400 × ¼ / 2 = 50 = 2 × 20 + 10
    const writes = (coarse, blackLsb) => step(stepOffsetServo(servo({ coarse })), row(blackLsb)).writes;
    expect(writes(8, 100)).toEqual({ coarse: 10, fine: 138 });
    expect(writes(2, 900)).toEqual({ coarse: 1, fine: 98 });
  });

  it.each([
    [{ fine: 255, coarse: 15 }, {}, ['calibration-out-of-reach']],
    [{ fine: 255, coarse: 15 }, { settlingLines: 3 }, []],
    [{ fine: 255, coarse: 1, sticks: true }, {}, ['loop-lock-up']],
    [{ fine: 255, coarse: 1 }, {}, []],
    [{}, { counter: knob('lines', 9, 10) }, ['calibration-unfinished']],
    [{}, { counter: knob('lines', 8, 10) }, []],
  ])('judges a low level at %j with %j', (dacs, changes, expected) => {
    expect(codesOf(step(stepOffsetServo(servo(dacs, changes)), row(100)))).toEqual(expected);
  });
});

describe('the integrator', () => {
  function follow(lines, blackAt, steps = 0) {
    let state = {};
    return Array.from({ length: lines }, () => {
      const next = integratorLoop(integrator(steps)).step(state, [row(blackAt(steps))]);
      state = next.state;
      steps = next.writes.dac;
      return { steps, findings: codesOf(next).length };
    });
  }

  it('closes geometrically, and does not stall short of the target', () => {
    // A step is worth 4 LSB, so each line takes out 4/16 of the way to 32 steps: 32 × (1 − 0.75ⁿ).
    const steps = follow(30, (steps) => 4 * steps - 28).map((line) => line.steps);
    expect(steps.slice(0, 2)).toEqual([8, 14]);
    expect(steps.at(-1)).toBe(32);
  });

  it("starts from the host's setting", () => {
    const state = { integrator: { sum: 5.2, stuckLines: 0 } };
    expect(integratorLoop(integrator(20)).step(state, [row(100)]).writes).toEqual({ dac: 20 });
  });

  it('reports the fourth line at its end, if the error is beyond the slack', () => {
    expect(follow(4, () => 0, 50)).toEqual([0, 0, 0, 1].map((findings) => ({ steps: 50, findings })));
    expect(follow(5, () => 97, 50).at(-1).findings).toBe(0);
  });
});
