import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { BIN, scantwin, scratchFolder } from '@scantwin/test-support';

const folder = scratchFolder();
const PAGE = 'tools/compat/samples/0.1.0/page.png';
// A frame for device 1 is only a warning; one of eight clocks is an error.
const WARNED = 'spi 16 0x2023\n';
const WRONG = 'spi 8 0x23\n';

describe('--fail-on', () => {
  it.each([
    [WARNED, ['--strict'], 0],
    [WARNED, ['--fail-on', 'warning'], 1],
    [WRONG, [], 0],
    [WRONG, ['--fail-on', 'error'], 1],
    [WRONG, ['--fail-on', 'warning'], 1],
    ['', ['--fail-on', 'info'], 2],
  ])('runs %j with %j to status %d', async (input, flags, status) => {
    expect((await scantwin(['run', '-', ...flags], { input })).status).toBe(status);
  });

  it('lets a scan fail, and still writes its files', async () => {
    const scan = (severity) =>
      scantwin([
        'scan',
        PAGE,
        '--out',
        path.join(folder, severity),
        '--fault',
        'lost-clock after=2 lasts=2',
        '--fail-on',
        severity,
      ]);
    expect((await scan('error')).status).toBe(0);
    expect(await scan('warning')).toMatchObject({ status: 1, stdout: expect.stringContaining('scan.png') });
  });
});

describe('a reader that leaves early, as `head` does', () => {
  it.each([
    [['check', '-'], 1],
    [['chips'], 0],
  ])('does not change the status of %j from %d', async (args, status) => {
    const child = spawn(process.execPath, [BIN, ...args], { stdio: ['pipe', 'pipe', 'ignore'] });
    child.stdout.destroy();
    // The second write is to a locked chip.
    child.stdin.on('error', () => undefined).end('0x00,0x23\n0x08,0x15\n');
    expect(await once(child, 'exit')).toEqual([status, null]);
  });

  it.each([
    ['', 0],
    ['write 0x00 0x23\nwrite 0x08 0x15\n', 1],
  ])('lets `run --strict` go on to the end of its script: %j gives %d', async (end, status) => {
    const child = spawn(process.execPath, [BIN, 'run', '--strict', '-'], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    child.stdout.destroy();
    child.stdin.end('read 0x00\n'.repeat(20_000) + end);
    expect(await once(child, 'exit')).toEqual([status, null]);
  });
});
