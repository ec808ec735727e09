import { truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { BIN, runProgram, scratchFolder } from '@scantwin/test-support';
import sharp from 'sharp';

const cwd = scratchFolder();
const MIB = 1 << 20;

/** 256 MiB of heap, 1 GiB of data in all, and 20 s of processor time: a slow refusal is killed, however busy the machine. */
const capped = (...args) =>
  runProgram(
    'sh',
    [
      '-c',
      'ulimit -d 1048576; ulimit -t 20; exec "$@"',
      'sh',
      process.execPath,
      '--max-old-space-size=256',
      BIN,
      ...args,
    ],
    { cwd },
  );

/** `size` pads the file with a hole, which takes no disk. */
function file(contents, size) {
  writeFileSync(path.join(cwd, 'input'), contents);
  if (size) truncateSync(path.join(cwd, 'input'), size);
  return 'input';
}

async function pngClaiming(width, height) {
  const png = await sharp({ create: { width: 8, height: 8, channels: 3, background: '#888' } })
    .png()
    .toBuffer();
  png.writeUInt32BE(width, 16);
  png.writeUInt32BE(height, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

const refusal = (text) => ({ status: 2, stderr: expect.stringContaining(text) });

describe('under a memory cap, the limit is named', () => {
  it.each([
    [8, 8, 2 ** 31 + 1, 'limit of 2 GiB'],
    [30_000, 30_000, 0, 'limit of 600 million'],
    [8, 120_001, 0, 'limit of 120000'],
  ])('for an image of %d × %d pixels in %d bytes', async (width, height, size, text) => {
    expect(await capped('scan', file(await pngClaiming(width, height), size), '--out', 'out')).toMatchObject(
      refusal(text),
    );
  });

  it('for a script that is too large, before any of it runs', async () => {
    expect(await capped('run', file('read 1\n', 256 * MIB + 1))).toMatchObject({
      ...refusal('limit of 256 MiB'),
      stdout: '',
    });
  });

  it('for console lines, and the script goes on', async () => {
    const lines = [
      `read ${'x'.repeat(40 * MIB)}`,
      `wait 1${' s'.repeat(MIB)}`,
      `write 1 ${'1'.repeat(MIB)}!`,
      'spi 4097 0',
      ...['write state0Length 8', 'write lineLength 4992', 'write outputEnable 1', 'write 0:0x00 0x23'],
      'capture 4000000000',
    ];
    const { status, stdout } = await capped('run', file(lines.join('\n')), '--json');
    expect(status).toBe(2);
    expect(
      stdout
        .trim()
        .split('\n')
        .flatMap((line) => JSON.parse(line).error ?? []),
    ).toEqual([
      'line 1: the line is longer than the limit of 16 MiB',
      'line 2: the line has more than 64 words',
      'line 3: the value is longer than the limit of 8192 characters',
      expect.stringMatching(/^line 4: .*4096/),
      expect.stringMatching(/^line 9: a capture holds at most 16777216 words/),
    ]);
  });

  const doubling = Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
  it.each([
    ['limit of 1 MiB', () => '#'.repeat(MIB + 1)],
    ['more than 16 levels', () => `# ${']'.repeat(1e5)}\n${'['.repeat(1e5)}`],
    ['more than 16 levels', () => '- '.repeat(17) + '1'],
    ['expand past the limit of 100', () => ['a0: &a0 [1, 1]', ...doubling].join('\n')],
    ['limit of 100 aliases', () => `a: &a 1\nb: [${'*a, '.repeat(101)}]`],
    ['limit of 20000 keys', () => Array.from({ length: 90_000 }, (_, n) => `k${n}: 1`).join('\n')],
  ])('for a board file: %s', async (text, contents) => {
    expect(await capped('run', '-', '--board', file(contents()))).toMatchObject(refusal(text));
  });

  it.each([
    ['limit of 64 MiB', () => file('1,2\n', 64 * MIB + 1)],
    ['limit of 65536 characters', () => file('1'.repeat(65_537))],
    ['limit of 1000000 lines', () => file('1,2\n'.repeat(8 * MIB))],
    ['limit of 8000000 cells', () => file(`${','.repeat(60_000)}\n`.repeat(500))],
  ])('for a trace: %s', async (text, make) => {
    expect(await capped('check', make())).toMatchObject(refusal(text));
  });
});

it("brackets in a board file's comments are not nesting", async () => {
  expect(await capped('run', '-', '--board', file(`version: 1 # ${'['.repeat(40)}`))).toMatchObject({
    status: 0,
  });
});
