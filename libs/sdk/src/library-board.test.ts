import { existsSync } from 'node:fs';
import path from 'node:path';
import { afterEach, expect, it } from '@jest/globals';
import { photograph, scratchFolder } from '@scantwin/test-support';
import sharp from 'sharp';
import { openBoard } from './index';
import { matchers } from './jest';

expect.extend(matchers);
const folder = scratchFolder();
const photo = await photograph();
const opened = [];
const open = async (options) => opened[opened.push(await openBoard(options)) - 1];
afterEach(() => Promise.all(opened.splice(0).map((board) => board.close())));

async function running() {
  const board = await open({ ideal: true });
  await board.set({ state0Length: 8, lineLength: 200, activeEnd: 199, outputEnable: true });
  await board.set({ master: true, lock: true });
  return board;
}

it('scans with the chip as the test left it', async () => {
  const board = await open();
  await board.set({ redPga: 3, master: true, lock: true });
  await board.bringUp();
  await expect(await board.scan(photo)).toBeCloseToImage(photo, { psnrDb: 36 });
  expect(board).toHaveNoHostMistakes();

  await board.set({ lock: false });
  await board.set({ redPga: 255 });
  await board.set({ lock: true });
  const ruined = await board.scan(photo, { out: folder });
  await expect(ruined).not.toBeCloseToImage(photo);
  const clipped = expect.objectContaining({ code: 'white-clipped', severity: 'error' });
  expect(ruined.report.diagnostics).toContainEqual(clipped);
  expect(board.diagnostics).toContainEqual(clipped);
  expect(existsSync(path.join(folder, 'report.html'))).toBe(true);
});

it('takes an address as diagnostics print it', async () => {
  const board = await open();
  await board.write('1:0x01', 0x5a);
  expect([await board.read([1, 1]), await board.read('1:0x01'), await board.read('0x01')]).toEqual([
    0x5a, 0x5a, 0x5a,
  ]);
  await expect(board.read('1:2:3')).rejects.toThrow('an address is ADDR or PAGE:ADDR');
  await expect(board.fault('register-upset register=0x01')).rejects.toThrow('give the page');
  const started = await running();
  await started.fault('register-upset register=1:0x01 bit=1');
  const before = await started.read('1:0x01');
  await started.skip(2);
  expect([before & 2, (await started.read('1:0x01')) & 2]).toContain(2);
  expect(started.diagnostics).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining('(1:0x01) flipped') }),
  );
});

it("takes the console's inputs", async () => {
  const board = await running();
  await board.input({ kind: 'dc', volts: 0.6 });
  // 0.6 V of 2.4 V × 65536
  expect((await board.capture(1))[0].codes.G[10]).toBeCloseTo(16384, -2);
  await board.input({ kind: 'image', image: photo, repeat: true });
  expect(board.record()).toMatch(/^input data \S+ repeat$/m);
  await expect(board.input({ kind: 'chrat' })).rejects.toThrow('did you mean "chart"');
});

it('captures to a file the lines that come', async () => {
  const [board, twin] = [await running(), await running()];
  for (const each of [board, twin]) {
    await each.input({ kind: 'ramp', fromVolts: 0.1, toVolts: 1 });
    await each.fault('dropped-line after=2');
  }
  const file = path.join(folder, 'lines.tiff');
  expect(await board.captureToFile(5, file)).toEqual({ inputs: ['R', 'G', 'B'], width: 200, height: 4 });
  const bytes = await sharp(file).toColourspace('rgb16').raw({ depth: 'ushort' }).toBuffer();
  expect([...new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2)]).toEqual(
    (await twin.capture(5)).flatMap(({ codes: { R, G, B } }) =>
      [...R].flatMap((red, x) => [red, G[x], B[x]]),
    ),
  );
  await expect(board.captureToFile(1, 'lines.png')).rejects.toThrow('must end in .tiff');
});
