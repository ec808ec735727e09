import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { rootCertificates } from 'node:tls';
import { afterAll, beforeAll, describe, expect, it, jest } from '@jest/globals';
import { scantwin, startServer } from '@scantwin/test-support';
import sharp from 'sharp';
import { sweep } from '.';
import { combinationsOf, settingsOf } from './plan';

const folder = mkdtempSync(path.join(tmpdir(), 'scantwin-sweep-'));
const [image, board] = ['page.png', 'board.yaml'].map((name) => path.join(folder, name));

beforeAll(async () => {
  await sharp({ create: { width: 20, height: 10, channels: 3, background: '#c87828' } }).toFile(image);
  writeFileSync(board, 'version: 1\nsensor: { activePixels: 96 }');
  jest.spyOn(process.stdout, 'write').mockReturnValue(true);
  jest.spyOn(console, 'error').mockReturnValue(undefined);
});
afterAll(() => {
  jest.restoreAllMocks();
  process.exitCode = 0;
  rmSync(folder, { recursive: true });
});

describe('a sweep', () => {
  it('has every combination, with lists as values', () => {
    expect(combinationsOf(['a=1e3,0x10', 'b.c=[1,0.5],cis'])).toEqual([
      { a: 1000, 'b.c': [1, 0.5] },
      { a: 1000, 'b.c': 'cis' },
      { a: 16, 'b.c': [1, 0.5] },
      { a: 16, 'b.c': 'cis' },
    ]);
  });

  it("puts a key into the user's board, and a field after the user's settings", () => {
    const base = { options: { board: { version: 1, sensor: 'colour-ccd' } }, set: ['bluePga=1'] };
    expect(settingsOf(base, { 'sensor.prnuRms': 0.1, redPga: 7, seed: 3 })).toMatchObject({
      options: { seed: 3, board: { sensor: { extends: 'colour-ccd', prnuRms: 0.1 } } },
      set: ['bluePga=1', 'redPga=7'],
    });
  });

  it('keeps the other runs when one is refused', async () => {
    const out = path.join(folder, 'light');
    await sweep(image, { board, out, vary: ['optics.illuminanceLux=10000,-1,40000'] });
    const { runs } = JSON.parse(readFileSync(path.join(out, 'sweep.json'), 'utf8'));
    expect(runs.map(({ values }) => values['optics.illuminanceLux'])).toEqual([10_000, -1, 40_000]);
    expect(runs[1]).toMatchObject({ quality: null, error: expect.stringContaining('illuminanceLux') });
    // Four times the light gains 6 dB against shot noise, and 12 dB against the rest.
    expect(runs[2].quality.snrDb - runs[0].quality.snrDb).toBeGreaterThan(5.5);
    expect(runs[2].quality.snrDb - runs[0].quality.snrDb).toBeLessThan(12.5);
    const csv = readFileSync(path.join(out, 'sweep.csv'), 'utf8').split('\n');
    expect(csv[0]).toMatch(/^optics.illuminanceLux,psnrDb,snrDb,/);
    expect(csv[3].split(',').slice(0, 2)).toEqual(['40000', String(runs[2].quality.psnrDb)]);
    expect(readFileSync(path.join(out, 'sweep.html'), 'utf8').match(/<img/g)).toHaveLength(2);
    expect(process.exitCode).toBe(1);
  });

  it('gives the same figures when the workers take it as a batch', async () => {
    const server = await startServer('serve', path.join(folder, 'data'));
    const runsOf = async (name, flags) => {
      const out = path.join(folder, name);
      await sweep(image, { board, out, vary: ['redPga=60,100'], ...flags });
      return JSON.parse(readFileSync(path.join(out, 'sweep.json'), 'utf8')).runs.map(
        ({ quality }) => quality,
      );
    };
    try {
      const here = await runsOf('here', {});
      expect(here[0]).not.toEqual(here[1]);
      expect(await runsOf('batch', { api: server.announced.api })).toEqual(here);
    } finally {
      await server.stop();
    }
  });

  it('uses the services that it starts, with no TLS, whatever the environment trusts', async () => {
    const args = ['--board', board, '--out', path.join(folder, 'own'), '--vary', 'redPga=60', '--services'];
    const env = { SCANTWIN_TLS_CA_FILE: path.join(folder, 'ca.pem') };
    writeFileSync(env.SCANTWIN_TLS_CA_FILE, rootCertificates[0]);
    expect(await scantwin(['scan', image, ...args], { env })).toMatchObject({ status: 0, stderr: '' });
  });

  it.each([
    [{ setup: path.join(folder, 'list.csv'), columns: 'value,address' }, 'a job takes only --radix'],
    [{ radix: 'hex' }, 'there is no --setup'],
  ])('refuses a batch whose jobs would ignore a flag: %#', async (flags, message) => {
    writeFileSync(path.join(folder, 'list.csv'), '0x15,0x08\n');
    const batch = { board, out: path.join(folder, 'refused'), vary: ['redPga=60'], api: 'no URL' };
    await expect(sweep(image, { ...batch, ...flags })).rejects.toThrow(message);
  });

  it.each([
    ['optics.lux=1,2', 'lux'],
    ['redPgaa=1,2', 'redPga'],
    ['redPga=1,,2', 'KEY=A,B,C'],
    ['redPga', 'KEY=A,B,C'],
  ])('refuses %s, and leaves no files', async (flag, message) => {
    const out = path.join(folder, 'refused');
    await expect(sweep(image, { board, out, vary: [flag] })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
    expect(existsSync(out)).toBe(false);
  });
});
