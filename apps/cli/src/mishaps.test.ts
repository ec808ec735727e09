import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from '@jest/globals';
import { BIN, runProgram, scratchFolder, until } from '@scantwin/test-support';
import sharp from 'sharp';

const scratch = scratchFolder();

/** A page, a temporary folder of its own, and a folder with an older result. */
async function place(height) {
  const cwd = mkdtempSync(path.join(scratch, 'run-'));
  const at = (...names) => path.join(cwd, ...names);
  for (const name of ['tmp', 'out']) mkdirSync(at(name));
  writeFileSync(at('out', 'report.json'), 'older');
  await sharp({ create: { width: 64, height, channels: 3, background: '#48c' } }).toFile(at('page.png'));
  const expectUntouched = () => {
    expect([readdirSync(at('tmp')), readdirSync(at('out'))]).toEqual([[], ['report.json']]);
    expect(readFileSync(at('out', 'report.json'), 'utf8')).toBe('older');
  };
  return { at, options: { cwd, env: { ...process.env, TMPDIR: at('tmp') } }, expectUntouched };
}

const SCAN = [BIN, 'scan', 'page.png', '--out', 'out'];

it('SIGTERM in mid-scan leaves the older result, and nothing else', async () => {
  const { at, options, expectUntouched } = await place(60_000);
  const child = spawn(process.execPath, SCAN, options);
  const [stderr, closed] = [child.stderr.toArray(), once(child, 'close')];
  await until('codes are being written', () =>
    readdirSync(at('out')).some((name) => existsSync(at('out', name, 'raw.tiff'))),
  );
  child.kill('SIGTERM');
  expect((await closed)[0]).toBe(143);
  expect((await stderr).join('')).toContain('stopped by SIGTERM');
  expectUntouched();
});

// The tiny disk is mounted in a namespace of the scan's own, and goes with it.
const UNSHARE = ['--map-root-user', '--mount'];
const onTinyDisk = (folder) =>
  `mount -t tmpfs -o size=64k none ${folder} && "$@"; s=$?; ls -A ${folder}; exit $s`;
const canMount =
  (await runProgram('unshare', [...UNSHARE, 'sh', '-c', `mount -t tmpfs none ${scratch}`])).status === 0;
if (!canMount) process.stderr.write('\n*** SKIPPED: the tests of a full disk need user namespaces ***\n\n');

(canMount ? it : it.skip).each([
  ['out', /^error: cannot write .*out.*: the disk is full\n$/],
  ['tmp', /^error: cannot unpack page.png: the disk is full\n$/],
])('a full disk under %s is named, and is left empty', async (folder, message) => {
  const { options, expectUntouched } = await place(1000);
  const args = [...UNSHARE, 'sh', '-c', onTinyDisk(folder), 'sh', process.execPath, ...SCAN];
  expect(await runProgram('unshare', args, options)).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expectUntouched();
});

it('a write that fails part of the way leaves the older result, and nothing else', async () => {
  const { options, expectUntouched } = await place(1000);
  const args = ['-c', 'ulimit -f 512; exec "$@"', 'sh', process.execPath, ...SCAN];
  expect(await runProgram('sh', args, options)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: cannot write .*too large/),
  });
  expectUntouched();
});
