import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { chipNames } from '@scantwin/chips';
import { scantwin, scratchFolder } from '@scantwin/test-support';
import sharp from 'sharp';
import type { Characterisation } from './result';
import { mean, variance } from './statistics';

const MINUTES = 60_000;
const folder = scratchFolder();
const at = (...names: string[]) => path.join(folder, ...names);
const run = (name: string, ...flags: string[]) =>
  scantwin(['characterize', '--quick', '--out', at(name), ...flags]);
const resultIn = (name: string) =>
  JSON.parse(readFileSync(at(name, 'characterisation.json'), 'utf8')) as Characterisation;
const failuresIn = (name: string) => resultIn(name).figures.filter(({ verdict }) => verdict === 'fail');

describe('scantwin characterize --quick', () => {
  it.each(chipNames)(
    'finds the %s inside its datasheet',
    async (chip) => {
      const { status, stderr } = await run(chip, '--chip', chip, ...(chip === 'lm98501' ? ['--emva'] : []));
      expect([stderr, failuresIn(chip), status]).toEqual(['', [], 0]);
      const { figures } = resultIn(chip);
      const passed = figures.filter(({ verdict }) => verdict === 'pass').map(({ test }) => test);
      expect(passed).toEqual(
        expect.arrayContaining(['gain', 'dac', 'noise', 'linearity', 'latency', 'photon-transfer']),
      );
      expect(new Set(figures.map(({ id }) => id)).size).toBe(figures.length);
      const page = readFileSync(at(chip, 'characterisation.html'), 'utf8');
      expect(page).toContain('aria-label="Photon transfer"');
      expect(page).not.toMatch(/NaN|<script|https?:/);
    },
    5 * MINUTES,
  );

  it('writes an EMVA 1288 data set for each colour, from which the standard gets the system gain', async () => {
    expect(readdirSync(at('lm98501', 'emva'))).toEqual(['B', 'G', 'R']);
    const green = (name: string) => at('lm98501', 'emva', 'G', name);
    const [version, format, ...rest] = readFileSync(green('EMVA1288descriptor.txt'), 'utf8')
      .trim()
      .split(/\n(?!i )/);
    expect([version, format]).toEqual(['v 4.0', 'n 10 3064 4']);
    const points = rest.map((text) => text.split('\ni ')).map(([head, ...images]) => ({ head, images }));
    for (const { head } of points) expect(head).toMatch(/^(b [\d.]+ [\d.]+|d [\d.]+)$/);
    const exposures = (kind: string, count: number) =>
      points
        .filter(({ head, images }) => head[0] === kind && images.length === count)
        .map(({ head }) => head.split(' ')[1]);
    expect(new Set(exposures('b', 2)).size).toBe(12);
    expect(exposures('d', 2)).toEqual(exposures('b', 2));
    expect([exposures('b', 16), exposures('d', 16)]).toEqual([
      [exposures('b', 2)[4]],
      [exposures('b', 2)[4]],
    ]);

    const levelsOf = async (kind: string) => {
      const { images } = points.filter((point) => point.head[0] === kind && point.images.length === 2)[4];
      expect(await sharp(green(images[0])).metadata()).toMatchObject({
        depth: 'ushort',
        channels: 1,
        width: 3064,
      });
      const [a, b] = await Promise.all(
        images.map(
          async (image) =>
            new Uint16Array(
              new Uint8Array(
                await sharp(green(image)).toColourspace('grey16').raw({ depth: 'ushort' }).toBuffer(),
              ).buffer,
            ),
        ),
      );
      return { level: mean(a), noise: variance(Array.from(a, (code, n) => code - b[n])) / 2 };
    };
    const [bright, dark] = [await levelsOf('b'), await levelsOf('d')];
    // The profile has 15 µV an electron; the green pair's gain brings a white of about 0.7 V to 946 codes.
    const lsbPerElectron = (bright.noise - dark.noise) / (bright.level - dark.level);
    expect(Math.abs(lsbPerElectron / ((15e-6 * 946) / 0.7) - 1)).toBeLessThan(0.15);
  });

  it(
    'fails every part of a board whose ADC reference is wrong, and says which figures',
    async () => {
      writeFileSync(at('wrong.yaml'), 'version: 1\nchip: lm98501\nparts: { adcReferenceVolts: 1.6 }\n');
      const { status, stdout } = await run(
        'wrong',
        '--board',
        at('wrong.yaml'),
        '--parts',
        '2',
        '--seed',
        '7',
        '--markdown',
      );
      expect([status, resultIn('wrong').seeds]).toEqual([1, [7, 8]]);
      const range = failuresIn('wrong').find(({ id }) => id === 'transfer.0-db.fullScaleVolts');
      // 1 V × 1.6 / 1.5
      expect(range?.parts).toEqual([expect.closeTo(1.067, 1), expect.closeTo(1.067, 1)]);
      expect(stdout).toMatch(/^\| LM98501 \| Input range \|.* to .*\| fail \|/m);
      expect(readFileSync(at('wrong', 'characterisation.html'), 'utf8')).toContain(
        'Spread against the limits',
      );
    },
    5 * MINUTES,
  );

  it(
    'refuses bad input before it measures',
    async () => {
      mkdirSync(at('taken', 'emva'), { recursive: true });
      writeFileSync(at('taken', 'emva', 'notes.txt'), 'mine');
      expect(await run('taken', '--emva')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('cannot replace'),
      });
      expect(await run('none', '--parts', '0')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('--parts'),
      });
    },
    MINUTES,
  );
});
