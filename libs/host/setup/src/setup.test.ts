import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { bringUp, scanToFolder } from '@scantwin/driver';
import { hex } from '@scantwin/diagnostics';
import { Host, observed, Recorder } from '@scantwin/host';
import { psnr } from '@scantwin/images';
import { photograph, scratchFolder } from '@scantwin/test-support';
import sharp from 'sharp';
import { readSetup } from './index';
import { isScript, movesCarriage } from './kind';

const folder = scratchFolder();
const colour = await photograph();
const grey = await sharp(colour).greyscale().png().toBuffer();
let count = 0;

async function scan(text, options = {}, bytes = colour) {
  const [file, out] = ['setup', 'out'].map((name) => path.join(folder, `${name}${count}`));
  count++;
  writeFileSync(file, text);
  const setup = await readSetup(file, { name: 'mine' });
  const board = openLocalBoard(options);
  const own = { setUp: setup.apply, setUpMovesCarriage: setup.movesCarriage };
  const report = await scanToFolder(board, { image: { name: 'page', bytes }, ...own }, out)
    .catch((error) => Promise.reject(Object.assign(error, { hasFiles: existsSync(out) })))
    .finally(() => board.close());
  const errors = report.diagnostics.filter(({ severity }) => severity === 'error');
  return { setup, errors, psnrDb: await psnr(path.join(out, 'scan.png'), bytes) };
}

/** What a preset's firmware does: as a script, and as a list and a C table, which have only its writes and the time between them. */
async function firmwareOf(options) {
  const board = openLocalBoard(options);
  const recorder = new Recorder(board.info);
  const [rows, entries] = [[], []];
  const add = (row, entry) => {
    rows.push(row);
    entries.push(entry);
  };
  const pass = (lines) => add(`wait ${Math.ceil(0.6 * lines)}ms`, `/* skip ${lines} */`);
  const lister = {
    listened: pass,
    performed({ kind, page, address, value, seconds, lines }) {
      if (kind === 'write') {
        const row = [...(page === undefined ? [] : [page]), address, value].map((n) => hex(n)).join();
        add(row, `{${row}},`);
      }
      if (kind === 'wait') add(`wait ${Math.ceil(1e3 * seconds)}ms`, `/* wait ${seconds}s */`);
      if (kind === 'skip') pass(lines);
    },
  };
  await bringUp(new Host(observed(board, recorder, lister)));
  await board.close();
  const table = `const struct write setup[] = {\n${entries.join('\n')}\n};`;
  return { script: recorder.script, list: rows.join('\n'), table };
}

describe('a scan with a set-up file', () => {
  it.each([
    [{ chip: 'lm98722' }, colour, 36],
    [{ chip: 'lm98640' }, grey, 36],
    [{ chip: 'lm98620' }, colour, 28],
    [{ chip: 'lm98519' }, colour, 28],
    [{ chip: 'lm98501', preset: 'mono' }, grey, 28],
  ])('gives the page on %j, from a script and from a list', async (options, page, leastDb) => {
    const { script, list } = await firmwareOf(options);
    for (const [text, form] of [
      [script, 'console script'],
      [list, 'list'],
    ]) {
      const { setup, errors, psnrDb } = await scan(text, options, page);
      expect([setup.form, errors]).toEqual([form, []]);
      expect(psnrDb).toBeGreaterThan(leastDb);
    }
  });

  it('gives a calibration the lines that a C table skips in its comments', async () => {
    const options = { chip: 'lm98620' };
    const { table } = await firmwareOf(options);
    const page = await sharp(colour).resize(64).png().toBuffer();
    const { setup, errors, psnrDb } = await scan(table, options, page);
    expect([setup.form, errors]).toEqual(['C array', []]);
    expect(psnrDb).toBeGreaterThan(28);
  });

  it('leaves the carriage at its power-up place for a script that moves it', async () => {
    // 800 steps are 8.5 mm: short of home from 10 mm, and past the end stop from the strip.
    const script = 'move -800 2000\nwait 500ms\nexpect home 0';
    const { errors } = await scan(
      script,
      { preset: 'flatbed' },
      await sharp(colour).resize(16).png().toBuffer(),
    );
    expect(errors.map(({ code }) => code)).toEqual(['output-disabled', 'not-running']);
  });

  it('gives a wrong picture, with the reasons and their lines', async () => {
    const { setup, errors, psnrDb } = await scan('# no start\nspi 8 0\nexpect read 0:0x02 0');
    expect(psnrDb).toBeLessThan(10);
    expect(errors.map((entry) => [entry.code, setup.lineOf(entry)])).toEqual(
      expect.arrayContaining([
        ['short-frame', 2],
        ['expect-failed', undefined],
        ['not-running', undefined],
      ]),
    );
  });

  it('refuses a line that cannot be carried out, and leaves no files', async () => {
    await expect(scan('write 0:0x02 0xC2\nwrite redPga 999')).rejects.toMatchObject({
      message: 'mine, line 2: redPga takes 0 to 255, not 999',
      hasFiles: false,
    });
    await expect(scan('wirte 0x02 0xC2\nwrite 0x03 0x02')).rejects.toThrow('line 1: unknown command "wirte"');
    await expect(scan('0x02,0xC2\n0x03,0xZZ')).rejects.toThrow('line 2');
  });

  it('reads no file that the script names, unless it may', async () => {
    const page = path.join(folder, 'page.png');
    writeFileSync(page, colour);
    await expect(scan(`input image ${page}`)).rejects.toThrow('commands that name a file are refused');
  });
});

it.each([
  ['', true],
  ['bring-up', true],
  ['wait 50ms\nwrite 2 196 # a, b', true],
  ['wirte 0x02 0xC4\nwrite 0x03 0x01', true],
  ['input image "a,b.png"', true],
  ['wait 50ms\n0x02 0xC4', false],
  ['write,0x02,0xC4', false],
  ['Write these\n0x02 0xC4\n0x03 0x01', false],
  ['write 01 48\nwrite 02 10', false],
  ['op addr value\nwrite 0x02 0xC4\nwrite 0x03 0x01', false],
  ['write 0x02 0xC4\nread 0x02 0xC4', false],
  ['const uint8_t init[][2] = {\n  {0x02, 0xC4},\n};', false],
])('whether %j is a script is %s', (text, wanted) => expect(isScript(text)).toBe(wanted));

it.each([
  ['move -100 2000', true],
  ['pin DIR 0\npulse STEP', true],
  ['pulse CAL # then move', false],
])('whether %j moves the carriage is %s', (text, wanted) => expect(movesCarriage(text)).toBe(wanted));
