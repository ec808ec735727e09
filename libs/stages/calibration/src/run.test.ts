import { describe, expect, it } from '@jest/globals';
import { calibrationRun } from '.';
import { stepBlack } from './black-loop';
import { dac, knob, loopChannel, row, run } from './test-fixture';
import { stepWhite } from './white-loop';

const gainOf = (code) => 1 + code / 100;
const white = { mode: 'full', targetLsb: 51000, toleranceLsb: 150, resetCode: 0, gainOf };

/** Runs to the end, and gives the registers after each line. */
function calibrate(settingsFor, rowsFor, codes = {}) {
  const history = [];
  const findings = [];
  for (let state = {}; codes.run !== 0 && history.length < 100;) {
    const step = calibrationRun(run(settingsFor(codes))).step(state, rowsFor(codes));
    state = step.state;
    codes = { ...codes, ...step.writes };
    history.push(codes);
    findings.push(...step.diagnostics.map(({ code }) => code));
  }
  return { history, codes, findings };
}

describe('the black loop', () => {
  const settings = { targetLsb: 1000, analogScaling: 1 / 2, digitalScaling: 1 / 4 };
  const step = (blackLsb, { analog = 128, digital = 128, before = undefined, ...changes } = {}) => {
    const writes = {};
    const dacs = { analog: dac('analog', 100, analog), digital: dac('digital', 2, digital) };
    return { ...stepBlack({ ...settings, ...changes }, dacs, 65535, before, blackLsb, writes), writes };
  };

  it.each([
    [1800, {}, { analog: 124 }, 'converging'], // −800 / 100 × ½
    [940, {}, { analog: 129 }, 'met'], // over half a step is at least one code
    [960, {}, { digital: 133 }, 'met'], // 40 / 2 × ¼
    [960, { digitalScaling: 0 }, { digital: 129 }, 'met'],
    [840, { before: { isDigitalPhase: true } }, { digital: 148 }, 'met'], // within two analog steps: 160 / 2 × ¼
    [600, { before: { isDigitalPhase: true } }, { analog: 130 }, 'converging'],
    [0, {}, { analog: 144 }, 'clipped'], // 1000 / 32 × ½
    [65535, {}, { analog: 0 }, 'clipped'],
    [80, { digital: 168 }, { analog: 144, digital: 158 }, 'clipped'], // 40 digital codes lift zero to 80; ¼ of them go
    [500, { analog: 255, digital: 255 }, { digital: 255 }, 'out-of-reach'],
  ])('answers a level of %d, with %j', (blackLsb, changes, writes, status) => {
    expect(step(blackLsb, changes)).toMatchObject({ status });
    expect(step(blackLsb, changes).writes).toEqual(writes);
  });

  it('accepts noise that averages out over eight lines', () => {
    let before;
    const statuses = [700, 1300, 700, 1300, 700, 1300, 700, 1300].map(
      (level) => (before = step(level, { before })).status,
    );
    expect(statuses.indexOf('met')).toBe(7);
  });
});

describe('fine white steps', () => {
  // At code 100 one code is 0.5 % of the 50,000 above black: 250 LSB.
  it.each([
    [50000, 100, false, 'converging', 101],
    [52000, 100, false, 'converging', 99],
    [50990, 100, false, 'met', undefined],
    [50900, 100, false, 'between-steps', undefined],
    [50990, 100, true, 'converging', 99],
    [50000, 255, false, 'out-of-reach', undefined],
  ])('answer a peak of %d at code %d', (peakLsb, code, isPeakClipped, status, written) => {
    const writes = {};
    const reading = { peakLsb, blackLsb: 1000, isPeakClipped };
    const step = stepWhite(
      { ...white, toleranceLsb: 50 },
      knob('pga', code),
      knob('doubler', 0),
      { name: 'fine' },
      reading,
      writes,
    );
    expect([step.status, writes.pga]).toEqual([status, written]);
  });
});

describe('a run', () => {
  /** Black is 1000 at DAC code 118, and white is `swingLsb` × the gain above it. */
  const plant = (name, swingLsb, codes) => {
    const blackLsb = 1400 + 40 * ((codes[`dac${name}`] ?? 128) - 128);
    return row(
      blackLsb,
      Math.min(blackLsb + swingLsb * gainOf(codes[`pga${name}`] ?? 0) * (codes.doubler ? 2 : 1), 65535),
    );
  };
  const one = (swingLsb, lines = 20) =>
    calibrate(
      (codes) => ({ white, lines, channels: [loopChannel('R', codes)] }),
      (codes) => [plant('R', swingLsb, codes)],
      { pgaR: 9, doubler: 1 },
    );

  it('resets the gain, and halves its way to the code', () => {
    // 50,000 / 30,000 = 1.667: the search ends below, at 66, and 67 is nearer.
    const { history, codes, findings } = one(30000);
    expect(history.slice(0, 11).map(({ pgaR }) => pgaR)).toEqual([
      0, 128, 64, 96, 80, 72, 68, 66, 67, 66, 67,
    ]);
    expect([codes, history.length, findings]).toEqual([{ dacR: 118, pgaR: 67, doubler: 0, run: 0 }, 20, []]);
  });

  it('doubles a signal below half of what is wanted', () => {
    expect(one(20000).codes).toMatchObject({ doubler: 1, pgaR: 25 }); // 50,000 / 40,000
  });

  it('does not double a shared stage that one channel does not want doubled', () => {
    const doubler = { ...knob('doubler', 0, 1), sharedBy: ['R', 'G'] };
    const { codes } = calibrate(
      (codes) => ({
        white,
        channels: ['R', 'G'].map((name, index) => loopChannel(name, codes, { doubler, rows: [index] })),
      }),
      (codes) => [plant('R', 20000, codes), plant('G', 40000, codes)],
    );
    expect(codes).toMatchObject({ doubler: 0, pgaR: 150, pgaG: 25 });
  });

  it('does not judge the gain while black is clipped', () => {
    const { codes } = calibrate(
      (codes) => ({ white, lines: 4, channels: [loopChannel('R', codes)] }),
      () => [row(0, 20000)],
    );
    expect(codes).toMatchObject({ doubler: 0, pgaR: 0 });
  });

  it("goes by the highest peak of a channel's rows", () => {
    const { codes } = calibrate(
      (codes) => ({ white, channels: [loopChannel('R', codes, { rows: [0, 1] })] }),
      (codes) => [plant('R', 30000, codes), plant('R', 40000, codes)],
    );
    expect(codes.pgaR).toBe(25); // 50,000 / 40,000
  });

  it('says why it missed', () => {
    expect(one(5000).findings).toEqual(['calibration-out-of-reach']); // 5000 × 2 × 3.55 < 50,000
    expect(one(30000, 5).findings).toEqual(['calibration-unfinished']);
  });

  it('averages the rows of a channel, and gives even and odd pixels their own DACs', () => {
    const offsets = ['even', 'odd'].map((pixels) => ({ pixels, analog: dac(pixels, 40) }));
    const { codes } = calibrate(
      () => ({ lines: 1, channels: [loopChannel('R', {}, { offsets, rows: [0, 1] })] }),
      () => [row(1200, 0, 160), row(1600, 0, 160)],
    );
    expect(codes).toMatchObject({ even: 120, odd: 116 }); // −320 / 40 and −480 / 40
  });

  it('corrects the mean bimodal offset of all its lines', () => {
    const offsetsLsb = [8, 16, 36];
    const { history } = calibrate(
      (codes) => ({
        lines: 3,
        channels: [loopChannel('R', codes)],
        bimodal: [dac('bimodal', 2, codes.bimodal)],
      }),
      ({ bimodal = 128 }) => [row(1000, 0, offsetsLsb.shift() - 2 * (bimodal - 128))],
    );
    expect(history.map(({ bimodal }) => bimodal - 128)).toEqual([4, 6, 10]); // means of 8, 12 and 20, in steps of 2
  });
});
