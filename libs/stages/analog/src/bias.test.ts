import { describe, expect, it } from '@jest/globals';
import { coast, idle } from '.';
import { biasLine } from './bias';
import { convert, frontEnd, LINE } from './test-fixture';

function oneLine(bench, restVolts, signal = {}) {
  const { settings, path } = frontEnd(bench);
  const state = restVolts === undefined ? {} : { A: { restVolts, meanVolts: 0 } };
  return biasLine(settings, path, settings.channels[0], state, LINE, {
    meanVolts: 0,
    clampedVolts: 0,
    ...signal,
  });
}
const lineClamp = { fromPixel: 10, toPixel: 60 };

describe('the clamp', () => {
  it('charges the capacitor through the switch and the source', () => {
    // 50 µs of (100 + 150) Ω × 1 µF
    expect(oneLine({ bias: { lineClamp }, network: { sourceOhms: 150 } }, 3).startVolts).toBeCloseTo(
      2 + Math.exp(-0.2),
      9,
    );
  });

  it("closes only for its gate's pulse, and only until the line ends", () => {
    // 0.2 × (90 − 40) µs of 100 µs
    const bias = { lineClamp: { fromPixel: 40, toPixel: 500, gate: 'sample' } };
    expect(oneLine({ bias }, 3).startVolts).toBeCloseTo(2 + Math.exp(-0.1), 9);
  });

  it('closes in every pixel as a bit clamp, on the level before the signal, and leaves no droop', () => {
    // 0.1 × 90 µs of 100 µs
    const bias = { bitClamp: true, leakageAmps: 1e-3 };
    expect(oneLine({ bias }, 3, { meanVolts: 1 }).endVolts).toBeCloseTo(2 + Math.exp(-0.09), 9);
  });

  it('puts whatever level it sees at the reference', () => {
    const settled = (gate) =>
      oneLine(
        {
          bias: { lineClamp: { ...lineClamp, gate }, switchOhms: 1e-3 },
          waveform: { feedThroughVolts: 0.3 },
        },
        3,
        { clampedVolts: 0.4 },
      ).startVolts;
    // The pin is 0.4 V below its rest in the signal. Ungated: that for half the pixel, and 0.3 V above for a tenth.
    expect(settled('sample')).toBeCloseTo(2.4, 9);
    expect(settled(undefined)).toBeCloseTo(2 + 0.2 - 0.03, 9);
  });

  it('holds the feed-through if its pulse ends in the reset', () => {
    const bench = {
      bias: { bitClamp: true, switchOhms: 1e-3 },
      waveform: { feedThroughVolts: 0.3 },
      channels: [{ clamp: { start: 0.1, stop: 0.15 } }],
    };
    expect(oneLine(bench, 3).startVolts).toBeCloseTo(2 - 0.3, 9);
  });

  it('measures the signal in its own window', () => {
    const bias = { lineClamp: { ...lineClamp, gate: 'sample' }, switchOhms: 1e-3 };
    expect(convert({ bias }, (pixel) => (pixel >= 10 && pixel < 60 ? 0.2 : 1)).state.A.restVolts).toBeCloseTo(
      2.2,
      6,
    );
  });
});

describe('droop', () => {
  it('rises with a leakage current into the capacitor', () => {
    // 50 µA × 100 µs / 1 µF
    expect(oneLine({ bias: { leakageAmps: 50e-6 } }, 2)).toMatchObject({
      startVolts: 2,
      endVolts: expect.closeTo(2.005, 9),
    });
  });

  it('moves the mean level towards the reference through the sampling capacitor', () => {
    // 100 samples of 100 pF from 1 µF, with the pin 1 V below the reference
    expect(oneLine({ bias: { switchedFarads: 100e-12 } }, 2, { meanVolts: 1 }).endVolts).toBeCloseTo(
      3 - Math.exp(-0.01),
      9,
    );
  });

  it('moves the mean level towards the bias resistors', () => {
    // 100 µs of 1 kΩ × 1 µF, from a mean of 1.5 V to 3 V
    expect(
      oneLine({ bias: { ladder: { volts: 3, ohms: 1000 } } }, 2, { meanVolts: 0.5 }).endVolts,
    ).toBeCloseTo(3.5 - 1.5 * Math.exp(-0.1), 9);
  });

  it('stops a diode drop outside the rails, where an unprotected input also starts', () => {
    expect(oneLine({ bias: { leakageAmps: 1 } }, 2).endVolts).toBeCloseTo(5.3, 9);
    expect(oneLine({ bias: { leakageAmps: -1 } }, 2).endVolts).toBeCloseTo(-0.3, 9);
    expect(oneLine({ bias: { powerUpVolts: undefined } }, undefined).startVolts).toBeCloseTo(5.3, 9);
  });

  it("does not touch a DC-coupled input, which loads the chip's reference but not the board's", () => {
    const bias = { switchedFarads: 10e-12, reference: { volts: 2, ohms: 1000 }, leakageAmps: 1 };
    // (3 − 0.5 − 2) V × 10 pF × 1 MHz × 1 kΩ
    expect(oneLine({ bias, network: { coupling: 'dc' } }, 1, { meanVolts: 0.5 })).toEqual({
      startVolts: 3,
      endVolts: 3,
      referenceVolts: expect.closeTo(2.005, 9),
    });
    expect(oneLine({ bias, network: { coupling: 'dc', referenceVolts: 1 } }, 1).referenceVolts).toBe(1);
  });
});

describe('time that nobody looks at', () => {
  const state = { A: { restVolts: 3, meanVolts: 0 } };

  it.each([
    [{ lineClamp }, 2 + Math.exp(-2)], // 4 × 50 µs of 100 µs
    [{ leakageAmps: 50e-6 }, 3.02], // 4 × 5 mV
  ])('passes as four lines with %j', (bias, volts) => {
    const { settings, path } = frontEnd({ bias });
    expect(coast(settings, path, state, LINE, 4).A.restVolts).toBeCloseTo(volts, 6);
  });

  it('passes with no lines through the bias resistors alone', () => {
    const { settings, path } = frontEnd({ bias: { lineClamp, ladder: { volts: 1, ohms: 1000 } } });
    expect(idle(settings, path.network, state, 2e-3).A.restVolts).toBeCloseTo(1 + 2 * Math.exp(-2), 9);
  });
});
