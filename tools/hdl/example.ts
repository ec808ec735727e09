// The example host scans the codes that its frames give in process, and a bug in it fails with the reason.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { openLocalBoard } from '@scantwin/board';
import { readBoardFile } from '@scantwin/board-file';
import { Host } from '@scantwin/host';
import { testChart } from '@scantwin/images';
import { quickBuild, sim, type Simulator } from './bench';

const EXAMPLE = path.resolve('examples/hdl');

/** The ROM's frames and waits, with no simulator. Training is over within a line. */
async function codesInProcess(rom: string): Promise<number[]> {
  const host = new Host(openLocalBoard({ board: await readBoardFile(path.join(EXAMPLE, 'board.yaml')) }));
  for (const [, operation, digits] of rom.replace(/\/\/.*/g, '').matchAll(/(\w)_(\w{4})/g)) {
    const operand = parseInt(digits, 16);
    if (operation === '0') await host.spi(16, operand, 'falling');
    else if (operation !== '3') await host.skip(operation === '1' ? 1 : operand);
    else {
      const { dummyPixels, blackPixels, activePixels } = host.board.info.hardware.sensor;
      await host.image(await testChart());
      return (await host.capture(operand)).flatMap(({ codes: { R, G, B } }) =>
        Array.from({ length: activePixels }, (_, n) =>
          [R, G, B].map((row) => row[dummyPixels + blackPixels + n]),
        ).flat(),
      );
    }
  }
  throw new Error('the ROM scans nothing');
}

export async function proveExample(simulator: Simulator, parent: string): Promise<string> {
  const folder = path.join(parent, 'example');
  cpSync(EXAMPLE, folder, { recursive: true });
  const files = readdirSync(folder).filter((name) => name.endsWith('.v'));
  const build = path.join(parent, 'build');
  const args = ['--board', 'board.yaml', '--strict', '--top', 'bench', '--build-dir', build];
  const rest = ['--', ...files, ...(simulator === 'verilator' ? quickBuild(build) : [])];

  const good = await sim(simulator, [...args, '--out', 'out', ...rest], folder);
  assert.equal(good.status, 0, good.output);
  assert.ok(readdirSync(path.join(folder, 'out')).includes('scan.png'));
  const rom = readFileSync(path.join(folder, 'rom.hex'), 'utf8');
  const codes = readFileSync(path.join(folder, 'scan.ppm'), 'utf8').trim().split(/\s+/).slice(4).map(Number);
  assert.deepEqual(codes, await codesInProcess(rom));
  assert.ok(Math.max(...codes) - Math.min(...codes) > 30_000, 'the picture is flat');

  // The host forgets to unlock the chip before it turns the test pattern off.
  writeFileSync(path.join(folder, 'rom.hex'), rom.replace('0_0022 0_0600', '0_0023 0_0600'));
  const bad = await sim(simulator, [...args, ...rest], folder);
  assert.equal(bad.status, 1, bad.output);
  assert.match(bad.output, /error locked-write: lvdsPattern is locked/);
  return `the example's ${codes.length} codes are those in process, and its seeded bug fails`;
}
