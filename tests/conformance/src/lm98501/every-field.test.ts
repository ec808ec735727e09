import { describe, expect, it } from '@jest/globals';
import { type FieldSetup, inertFields, unmodelledFields } from '../every-field';
import { levels, LOOP_OFF, shortCcd, type Values } from './bench';

const SETUPS: FieldSetup<Values>[] = [
  {
    name: 'every pair in use',
    suits: /^(gain|offset\d|line)/,
    async prepare(host) {
      await host.write(0xc, LOOP_OFF);
      await host.set({ gain1: 10, gain2: 20, gain3: 30 });
      for (const address of [0x8, 0x9]) await host.write(address, 0b11100100);
      await host.write(0xa, 0b1111);
      await host.line(200);
      await levels(host, 0.3);
    },
  },
  {
    name: 'SHP and SHD driven',
    suits: /^overrideEdge/,
    board: { board: shortCcd({ parts: { sampleOverride: 1 } }) },
    async prepare(host) {
      await host.timing({ intervalPixels: 60 });
      await host.line(270);
    },
  },
  {
    name: 'as reset leaves it',
    async prepare(host) {
      await host.line(200);
      await levels(host, 0, 0.5);
    },
  },
];

describe('every field of the LM98501', () => {
  it('has an effect that a host can observe, unless the table says that it has none', async () => {
    expect(await inertFields('lm98501', SETUPS)).toEqual(unmodelledFields('lm98501'));
  });

  it('is modelled, but for the analog test pins', () => {
    expect(unmodelledFields('lm98501')).toEqual(['analogOutput', 'analogOutputEnable']);
  });
});
