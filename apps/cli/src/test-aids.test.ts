import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { scantwin, scratchFolder } from '@scantwin/test-support';
import sharp from 'sharp';

const cwd = scratchFolder();
const at = (name) => path.join(cwd, name);
const text = (name) => readFileSync(at(name), 'utf8');
const run = (input, ...flags) => scantwin(['run', '-', ...flags], { cwd, input });
const lastLine = ({ stdout }) => stdout.trim().split('\n').at(-1);
const START =
  'write 3:0 8\nwrite lineLength 100\nwrite activeEnd 99\nwrite 0:5 0x40\nwrite 0:0 0x23\ninput levels 0.3 0.6\n';

beforeAll(() =>
  sharp({ create: { width: 40, height: 6, channels: 3, background: '#c87828' } })
    .png()
    .toFile(at('page.png')),
);

describe('expect lines', () => {
  it('set the exit status, and fill the JUnit file', async () => {
    const script = `${START}write redPga 1\nexpect diagnostic locked-write\nexpect clean\ncapture 2\nexpect lines 2\nexpect level G 0:64 8192 200\nexpect read 0:0 3 0x03\nexpect read redPga 1 # <late>`;
    expect(await run(script, '--junit', 'run.xml')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('failed: line 14: expected redPga to read 0x01, and it reads 0x61'),
    });
    expect(text('run.xml')).toMatch(
      /<testsuite name="-" tests="6" failures="1" errors="0">[^]*# &#60;late&#62;"><failure message="line 14/,
    );
  });

  it.each([
    'write redPga 1\nexpect clean',
    'expect diagnostic short-frame',
    'capture 1\nexpect lines 2',
    'capture 1\nexpect level R 64:100 8192 200',
  ])('can fail: %j', async (lines) => {
    expect((await run(START + lines)).status).toBe(1);
  });

  it('have their counterpart in check', async () => {
    await scantwin(['check', '-', '--junit', 'check.xml'], { cwd, input: '0,5,0x40\n0,0,0x23\n1,1,0x70' });
    expect(text('check.xml')).toMatch(/failures="1"[^]*name="line 3: locked-write"><failure/);
  });
});

describe('a snapshot file', () => {
  it('lets another process go on with the same bytes', async () => {
    const first = await run(`${START}skip 3\nsave state.json\ncapture 2`, '--seed', '8', '--json');
    expect(lastLine(await run('restore state.json\ncapture 2', '--json'))).toBe(lastLine(first));
  });

  it.each([
    ['cut short', (saved) => saved.slice(0, 500)],
    ['has been edited', (saved) => saved.replace('"seed":8', '"seed":9')],
    [
      'is version 2, and this release reads version 1',
      (saved) => saved.replace('"version":1', '"version":2'),
    ],
  ])('is refused if it %s', async (message, corrupt) => {
    writeFileSync(at('bad.json'), corrupt(text('state.json')));
    expect(await run('restore bad.json')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe('a record', () => {
  it('of a script replays it, restores and pages included', async () => {
    const script = `${START}fault bit-errors rate=0.01 after=1\ninput image page.png\nsave\nskip 4\nrestore\nwait 20us\ncapture 3`;
    const first = await run(script, '--json', '--record', 'record.txt');
    expect(lastLine(await scantwin(['run', 'record.txt', '--json'], { cwd }))).toBe(lastLine(first));
  });

  it("of the reference driver gives the scan's own codes", async () => {
    await scantwin(['scan', 'page.png', '--out', 'out', '--record', 'scan.txt', '--seed', '4'], { cwd });
    expect(text('scan.txt')).toMatch(/^# scantwin run THIS-FILE --chip lm98722 --seed 4\n/);
    const { lines } = JSON.parse(
      lastLine(await scantwin(['run', 'scan.txt', '--seed', '4', '--json'], { cwd })),
    );
    const raw = await sharp(at('out/raw.tiff'))
      .toColourspace('rgb16')
      .extractChannel(1)
      .raw({ depth: 'ushort' })
      .toBuffer();
    expect(Buffer.from(Uint16Array.from(lines.flatMap(({ codes }) => codes.G)).buffer).equals(raw)).toBe(
      true,
    );
  });
});

describe('a late read-back', () => {
  const reads = (edge) =>
    ['0x8200', '0x8000', '0x8200', '0x8200'].map((word) => `spi 16 ${word} ${edge}\n`).join('');

  it('is told once and then counted, whatever the values', async () => {
    expect((await run(reads(''))).stderr.trim().split('\n')).toEqual([
      expect.stringMatching(/^line 2: warning late-read-back: .* reads 0x61 where the chip sent 0xC2/),
      'line 2: late-read-back was repeated on 2 later script lines',
    ]);
  });

  it('does not befall a host that samples on the falling edge, nor its record', async () => {
    const first = await run(reads('falling'), '--json', '--record', 'edge.txt');
    expect(JSON.parse(lastLine(first))).toMatchObject({ miso: 0xc200, diagnostics: [] });
    expect(await scantwin(['run', 'edge.txt', '--json'], { cwd })).toEqual(first);
  });
});

describe('coverage', () => {
  it('names what reached the chip, and nothing that it ignored', async () => {
    await run(
      'write 0:2 0x82\nwrite 0:0 0x23\nwrite 1:1 5\nspi 8 0x02\nread 0:0x1E',
      '--coverage',
      'coverage.json',
    );
    const { registers, fields, modes } = JSON.parse(text('coverage.json'));
    expect(registers.touched.toSorted()).toEqual([
      'mainConfig0',
      'mainConfig2',
      'page',
      'redPga',
      'revision',
    ]);
    expect(fields.touched.toSorted()).toEqual(['channels', 'lock', 'master', 'page', 'revision']);
    expect([modes.touched.includes('channels=2'), modes.untouched.includes('channels=3')]).toEqual([
      true,
      true,
    ]);
  });
});

describe('scan --fault', () => {
  it('counts from the page, and the report says which fired', async () => {
    const faults = ['lamp-failure after=14', 'dust after=1000000'].flatMap((fault) => ['--fault', fault]);
    const { diagnostics } = JSON.parse(
      (await scantwin(['scan', 'page.png', '--out', 'faulty', '--json', '--ideal', ...faults], { cwd }))
        .stdout,
    );
    expect(diagnostics).toMatchObject([
      { code: 'fault-fired', message: expect.stringContaining('lamp-failure') },
    ]);
    // Red has seen the whole page by line 14, green its first two rows, and blue none of it.
    const pixels = await sharp(at('faulty/scan.png')).raw().toBuffer();
    expect([[...pixels.subarray(0, 3)], [...pixels.subarray(-3)]]).toEqual([
      [0xc8, 0x78, 0],
      [0xc8, 0, 0],
    ]);
  });

  it.each(['bit-errors rate=1e-3', 'dropped-line after=3', 'stuck-lane lane=TXOUT2', 'pll-unlock'])(
    'still gives a picture with %s',
    async (fault) => {
      const { status, stdout } = await scantwin(
        ['scan', 'page.png', '--out', 'faulty', '--json', '--fault', fault],
        { cwd },
      );
      expect([status, JSON.parse(stdout).diagnostics.map(({ code }) => code)]).toEqual([
        0,
        expect.arrayContaining(['fault-fired', 'lines-lost']),
      ]);
    },
  );
});

describe('registers', () => {
  const table = async (format) => (await scantwin(['registers', '--format', format])).stdout;

  it('gives one table in four forms', async () => {
    const { registers } = JSON.parse(await table('json'));
    expect(registers.find(({ page, address }) => page === 2 && address === 2)).toMatchObject({
      reset: 0x14,
      fields: [{ lsb: 4 }, { lsb: 2 }, { name: 'blackPixels', width: 2 }],
    });
    expect(await table('c')).toMatch(
      /#define LM98722_REG_BLACK_CAL_CONFIG_RESET 0x14u[^]*#define LM98722_ADAC_SCALING_IS_0P25 0x08u/,
    );
    expect(await table('systemrdl')).toMatch(/PLL_LOCKED\[7:7\] = 0x0;[^]*BLACK_CAL_CONFIG @ 0x202;/);
    expect(await table('markdown')).toContain('| 2:0x02 | `blackCalConfig` | 0x14 | 5:4 | `ddacScaling` |');
  });
});
