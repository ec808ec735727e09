import { describe, expect, it } from '@jest/globals';
import { chipNamed, resolveHardware } from '@scantwin/chips';
import { parseBoardFile } from '.';

const hardwareOf = (text) => resolveHardware(chipNamed('lm98722'), parseBoardFile(text, 'b.yaml'));

describe('a board file', () => {
  it('changes only what it names, in YAML or JSON', () => {
    const yaml = hardwareOf(
      'version: 1\nsensor: { extends: mono-ccd, activePixels: 1000 }\nwiring:\n  outputs: [G]\n  clamp: null\n',
    );
    expect(yaml.sensor).toMatchObject({ name: 'mono-ccd', activePixels: 1000, blackPixels: 51 });
    expect(Object.keys(yaml.wiring)).toEqual([
      'transfer',
      'phi1',
      'phi2',
      'reset',
      'outputs',
      'outputDelayNs',
    ]);
    const json = {
      version: 1,
      sensor: { extends: 'mono-ccd', activePixels: 1000 },
      wiring: { outputs: ['G'], clamp: null },
    };
    expect(hardwareOf(JSON.stringify(json, null, '\t'))).toEqual(yaml);
  });

  it.each([
    ['clock: { hz: 1e6 }', 'b.yaml needs the line "version: 1"'],
    ['version: 2', 'b.yaml is version 2, and this release reads "version: 1"'],
    [
      'version: 1\nsensor:\n  activePixel: 5',
      'b.yaml, line 3: sensor: unknown key "activePixel"; did you mean "activePixels"?',
    ],
    ['version: 1\n\noptics: { fallOff: 2 }', 'b.yaml, line 3: optics.fallOff: must be at most 0.99'],
    ['version: "1"', 'with no quotes'],
    ['version: 1\nclock: { hz: 15MHz }', 'line 2: clock.hz: must be a plain number'],
    ['version: 1\nsensor: { taps: 1.5 }', 'sensor.taps: must be a whole number'],
    ['version: 1\nsensor: { polarity: negative }', 'sensor.polarity: must be falling or rising'],
    ['version: 1\nwiring:\n  reset: RS', 'line 3: wiring.reset: must hold keys, such as pin, inverted'],
    ['version: 1\nwiring:\n  reset: { delayNs: 3 }', 'b.yaml, line 3: wiring.reset.pin: is missing'],
    ['version: 1\nsensor:\nactivePixels: 100', 'line 3: "activePixels" belongs under "sensor"'],
    ['version: 1\nsensor: { activePixels:100 }', 'line 2: sensor: put a space after "activePixels:"'],
    ['version: 1\nwiring: [', 'b.yaml, line 2'],
    ['version: 1\nsensor: tcd1340', 'did you mean "tcd1304"'],
    ['version: 1\nsensor: mono-ccd', 'sensor mono-ccd has 1 output, and wiring.outputs names 3'],
    ['version: 1\nwiring: { reset: { pin: RST } }', 'unknown timing pin "RST"; did you mean "RS"?'],
    ['version: 1\nlink: { wireOrder: { lvds: { TXOUT0: [1, 2] } } }', 'lane TXOUT0 has 7 slots, not 2'],
    [`version: 1\nsensor: ${'['.repeat(5000)}`, 'nested more than 16 levels'],
  ])('explains what is wrong with %.40j', (text, message) => {
    expect(() => hardwareOf(text)).toThrow(message);
  });
});
