import { describe, expect, it } from '@jest/globals';
import { mean, raised } from '../observe';
import { levels, LOOP_OFF, nextCodes, running } from './bench';

const LOOP_ON = 0x4e;

describe("the LM98501's black loop", () => {
  it.each([
    [0, 16, 40], // 16 / 0.4
    [0.03125, 16, 0x80 | 40],
    [0, 50, 125],
  ])('brings %f V to %i, and leaves its code in all four offsets', async (volts, target, code) => {
    const host = await running(volts, { 11: target, 12: LOOP_ON });
    await levels(host, volts, volts + 0.5);
    await host.skip(20);
    const codes = await nextCodes(host);
    expect([codes[30], codes[100], raised(host)]).toEqual([target, target + 512, []]);
    const held = await host.read(4);
    expect(Math.abs(held - code)).toBeLessThanOrEqual(1);
    await host.write(0xc, LOOP_OFF);
    await levels(host, 0.125);
    await host.skip(5);
    expect([await host.read(5), await host.read(6), await host.read(7)]).toEqual([held, held, held]);
  });

  it.each([
    [0, 48],
    [1, 12],
    [2, 6],
    [3, 3],
  ])('with integration code %i adds %i steps for an error of 48, and gets there', async (code, steps) => {
    const host = await running(0, { 11: 48, 12: LOOP_ON | (code << 4) });
    await host.skip(1);
    expect(await host.read(4)).toBe(steps);
    await host.skip(250);
    expect((await nextCodes(host))[30]).toBe(48);
  });

  it('averages the first eight pixels of BLKCLP', async () => {
    const host = await running(0, { 11: 40, 12: LOOP_ON });
    await levels(host, 0, 0.03125);
    await host.timing({ blackFrom: 58, blackTo: 90 });
    await host.skip(1);
    // Six pixels of 0 and two of 32.
    expect(await host.read(4)).toBe(40 - 8);
  });

  it('holds a noisy part within half an LSB', async () => {
    const host = await running(0.01, { 12: LOOP_ON | 0x30 }, { ideal: false });
    await host.skip(300);
    const lines = await host.capture(50);
    expect(Math.abs(mean(lines.map(({ codes }) => mean(codes.VIN))) - 16)).toBeLessThan(0.5);
  });

  it('needs 20 clocks of BLKCLP', async () => {
    const host = await running(0, { 12: LOOP_ON });
    await host.timing({ blackFrom: 20, blackTo: 39 });
    await host.skip(5);
    expect([await host.read(4), raised(host)]).toEqual([0, ['calibration-setup']]);
    await host.timing({ blackTo: 40 });
    await host.skip(1);
    expect([await host.read(4), raised(host)]).toEqual([16, []]);
  });

  it('says so when the DAC runs out', async () => {
    const host = await running(0.125, { 12: LOOP_ON });
    await host.skip(20);
    expect([(await nextCodes(host))[30], raised(host)]).toEqual([128 - 51, ['calibration-out-of-reach']]);
  });

  it.each([
    [51, []],
    [54, ['assumed']],
    [55, ['calibration-setup', 'calibration-out-of-reach']],
  ])('blames the host only for a black level above 54: %i raises %j', async (target, codes) => {
    const host = await running(0, { 11: target, 12: LOOP_ON });
    await host.skip(20);
    expect([(await nextCodes(host))[30], raised(host)]).toEqual([51, codes]);
  });

  it('reaches a black level of 100 only with the range resistor', async () => {
    const plain = await running(0, { 11: 100, 12: LOOP_ON });
    await plain.skip(20);
    expect([(await nextCodes(plain))[30], raised(plain)]).toEqual([
      51,
      ['calibration-setup', 'calibration-out-of-reach'],
    ]);
    const wide = await running(0, { 11: 100, 12: LOOP_ON }, { board: { parts: { dacRangeOhms: 750 } } });
    await wide.skip(1);
    expect([(await nextCodes(wide))[30], raised(wide)]).toEqual([100, []]);
  });

  it.each([
    [0, 0x00, 16],
    [0.0625, 0x00, 1024 - 48],
    [0.0625, 0x10, 1024 - 12],
  ])('for %f V and integration bits %i puts %i on the bus, and not in the DAC', async (volts, bits, word) => {
    const host = await running(volts, { 12: 0x80 | LOOP_ON | bits });
    const lines = await host.capture(3);
    expect([lines[2].lanes.DOUT[150], await host.read(4), raised(host)]).toEqual([
      word,
      0,
      ['test-pattern-on'],
    ]);
  });
});
