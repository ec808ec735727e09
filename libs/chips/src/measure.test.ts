import { expect, it } from '@jest/globals';
import { RegisterFile } from '@scantwin/registers';
import { chipNamed, powerUpConditions } from '.';

// The expected values follow from each datasheet's equations and step sizes.
it.each([
  ['lm98722', { redPga: 187 }, 'redPga', 2, 'gain'], // 180 / (277 − 187)
  ['lm98722', { blueOddDac: 0 }, 'blueOddDac', -0.614, 'V'],
  ['lm98722', { greenEvenDigitalOffset: 0 }, 'greenEvenDigitalOffset', -2048, 'LSB'],
  ['lm98722', { lineLength: 1000, lineMultiplier: 2 }, 'lineLength', 4000, 'pixels'],
  ['lm98640', { ch2Pga: 232 }, 'ch2Pga', 4, 'gain'],
  ['lm98640', { ch1CoarseDac: 355 }, 'ch1CoarseDac', 0.1, 'V'],
  ['lm98620', { g2Pga: 183 }, 'g2Pga', 2.83, 'gain'], // 283 / (283 − 183)
  ['lm98519', { agcTarget: 100 }, 'agcTarget', 612, 'LSB'],
  ['lm98501', { gain3: 160 }, 'gain3', 10, 'gain'], // 20 dB
  ['lm98501', { offset1: 0x8a }, 'offset1', -4, 'LSB'],
])('gives an %s with %j its engineering units', (name, codes, field, value, unit) => {
  const chip = chipNamed(name);
  const file = new RegisterFile(chip.table);
  for (const [each, code] of Object.entries(codes)) file.setCode(each, code);
  const conditions = powerUpConditions(chip, { hardware: chip.hardware, seed: 1, ideal: true });
  expect(chip.decode(file.bytes, conditions).measures()[field]).toEqual({
    value: expect.closeTo(value, 6),
    unit,
  });
});
