import { describe, expect, it } from '@jest/globals';
import { convert, frontEnd, gain, steadyGain } from './test-fixture';

/** Pixels 4 to 6, above black, when pixel 5 alone has 1 V, or 10,000 LSB. */
const impulse = (bench) =>
  convert(bench, (pixel) => Number(pixel === 5))
    .codes[0][0].slice(4, 7)
    .map((code) => code - 1e4);
const hold = { mode: 'hold' };
const pulseTo = (stop) => ({ start: stop - 0.1, stop });

describe('a sample', () => {
  it.each([
    ['is its own pixel, whatever CDS rests at', { bias: { powerUpVolts: 2.5 } }, [0, 1e4, 0]],
    // The falling signal rests 0.1 V below the reference, which looks like light.
    [
      'keeps the rest level in sample-and-hold',
      { sampling: hold, bias: { powerUpVolts: 1.9 } },
      [1000, 11000, 1000],
    ],
    [
      'rises with a rising sensor',
      {
        sampling: { ...hold, polarity: 'rising' },
        sensor: { polarity: 'rising' },
        bias: { powerUpVolts: 2.1 },
      },
      [1000, 11000, 1000],
    ],
    ['is upside down with the wrong polarity', { sampling: { polarity: 'rising' } }, [0, -1e4, 0]],
    [
      'is the pixel before if it is early',
      { channels: [{ clamp: pulseTo(-0.6), sample: pulseTo(0.05) }] },
      [0, 0, 1e4],
    ],
    ['is nothing if both points are in the signal', { channels: [{ clamp: pulseTo(0.6) }] }, [0, 0, 0]],
    [
      'is the pixel after if it is late',
      { channels: [{ clamp: pulseTo(1.4), sample: pulseTo(1.9) }] },
      [1e4, 0, 0],
    ],
    ['is nothing without its pulse', { channels: [{ sample: undefined }] }, [0, 0, 0]],
    // 0.4 pixel is two time constants: 1 − e⁻² = 0.8647. A pixel later, e⁻² − e⁻⁷ = 0.1344 is left.
    [
      'misses what the sensor has not settled',
      { sampling: hold, waveform: { reset: undefined, timeConstant: 0.2 } },
      [0, 8647, 1344],
    ],
    // 200 ns is one time constant: e⁻¹ = 0.3679
    [
      'keeps some of the last one after a short pulse',
      { sampling: { ...hold, acquisitionSeconds: 200e-9 } },
      [0, 6321, 3679],
    ],
    // The reference is taken 0.3 V towards black.
    [
      'gains the feed-through if CLAMP ends in the reset',
      { waveform: { feedThroughVolts: 0.3 }, channels: [{ clamp: pulseTo(0.15) }] },
      [3000, 13000, 3000],
    ],
    // A pin that would rest at 5.3 V is held at 5 V, and falls to 4.3 V.
    ['loses what is above the supply in CDS', { bias: { powerUpVolts: 5.3 } }, [0, 7000, 0]],
    [
      'is clipped at the supply in sample-and-hold',
      { sampling: hold, bias: { powerUpVolts: 5.3, reference: { volts: 4.9, ohms: 0 } } },
      [-1000, 6000, -1000],
    ],
    ['is clipped where the pin reaches ground', { bias: { powerUpVolts: 0.6 } }, [0, 6000, 0]],
  ])('%s', (_, bench, expected) => {
    expect(impulse(bench)).toEqual(expected);
  });

  it('follows the droop in sample-and-hold, from line to line, but not in CDS', () => {
    // 100 µA into 1 µF lifts the pin by 0.1 mV a pixel: 1 LSB towards black. The readout starts 10 pixels in.
    const bias = { leakageAmps: 100e-6 };
    const gains = [[0, 40].map((fromPixel) => ({ fromPixel, steps: [gain()] }))];
    const { codes, findings } = convert({ bias, sampling: hold, channels: [{ gains }] }, () => 0, 2);
    expect(codes.map(([row]) => [row[0], row[80]])).toEqual([
      [9990, 9910],
      [9890, 9810],
    ]);
    expect(findings).toEqual([expect.stringMatching(/^input-droop/)]);
    expect(convert({ bias }, () => 0).codes[0][0][80]).toBe(1e4);
  });
});

describe('noise', () => {
  const sensor = { resetNoiseVoltsRms: 2e-3 };
  // kTC noise is 2 mV × 10 LSB/mV.
  it.each([
    ['of kTC is cancelled by CDS', { sensor }, 0],
    ['of kTC stays in sample-and-hold', { sensor, sampling: hold }, 20],
    [
      'of kTC comes twice if CDS spans two resets',
      { sensor, channels: [{ clamp: pulseTo(-0.6) }] },
      20 * Math.SQRT2,
    ],
    [
      'of the chip adds in quadrature',
      { sensor, sampling: hold, channels: [steadyGain({ noiseLsbRms: 15 })] },
      25,
    ],
    [
      'is absent when ideal',
      { sensor, sampling: hold, ideal: true, channels: [steadyGain({ noiseLsbRms: 15 })] },
      0,
    ],
  ])('%s', (_, bench, expectedLsb) => {
    const [[codes]] = convert({ ...bench, readoutPixels: 8000 }, () => 0).codes;
    const rms = Math.sqrt(codes.reduce((sum, code) => sum + (code - 1e4) ** 2, 0) / codes.length);
    // 8,000 samples give it to 0.8 %.
    expect(Math.abs(rms - expectedLsb)).toBeLessThanOrEqual(0.03 * expectedLsb);
  });

  it('differs between lines and between channels', () => {
    const noisy = steadyGain({ noiseLsbRms: 15 });
    const rows = convert({ channels: [noisy, noisy] }, () => 0, 2).codes.flat();
    expect(new Set(rows.map(String)).size).toBe(4);
  });
});

describe('a diagnostic', () => {
  const bias = { bitClamp: true };
  it.each([
    [undefined, { bias }],
    [/nothing sets the DC level/, {}],
    [/shorts a DC-coupled sensor/, { bias, network: { coupling: 'dc' } }],
    [/both drive the reference/, { bias, network: { referenceVolts: 2 } }],
    [/nothing drives the reference/, { bias: { ...bias, reference: undefined } }],
    [/expects a signal rising/, { bias, sampling: { polarity: 'rising' } }],
    [/0 % of its own pixel and 100 % of the pixel 1 before/, { bias, channels: [{ sample: pulseTo(0.05) }] }],
    [
      /300 mV of reset feed-through/,
      { bias, waveform: { feedThroughVolts: 0.3 }, channels: [{ clamp: pulseTo(0.15) }] },
    ],
  ])('of the settings is %s', (pattern, bench) => {
    expect(frontEnd(bench).path.diagnostics.map(({ message }) => message)).toEqual(
      pattern ? [expect.stringMatching(pattern)] : [],
    );
  });

  it('tells of a clipped input, and of an uncharged one unless it is charging', () => {
    const findings = (bias) => convert({ bias, sampling: hold }, () => 1).findings;
    expect(findings({ powerUpVolts: 0.6 })).toEqual([expect.stringMatching(/outside the supply rails/)]);
    expect(findings({ powerUpVolts: 2.8, precharge: { isOn: false } })).toEqual([
      expect.stringMatching(/rests more than/),
    ]);
    expect(findings({ powerUpVolts: 2.8, precharge: { isOn: true } })).toEqual([]);
  });
});
