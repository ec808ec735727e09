import { expect, it } from '@jest/globals';
import { raised } from '../observe';
import { CHIPS, nextLine, scanning } from './bench';

it.each(CHIPS)('a whole pixel of cable is no mistake on the %s', async (chip) => {
  // 40 ns at 25 MHz.
  const firstLit = async (outputDelayNs: number) => {
    const host = await scanning(chip, {}, { wiring: { outputDelayNs } });
    await host.skip(300);
    const { codes } = await nextLine(host);
    expect(raised(host)).not.toContain('sample-timing');
    return codes.R1.findIndex((code) => code > 300);
  };
  expect(await firstLit(40)).toBe((await firstLit(0)) + 1);
});
