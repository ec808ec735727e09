import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import sharp from 'sharp';
import { BIN, describeWith, runProgram, scantwin, scratchFolder } from '@scantwin/test-support';

const cwd = scratchFolder();
const at = (name) => path.join(cwd, name);
const image = (width, height) =>
  sharp({ create: { width, height, channels: 3, background: '#c87828' } }).png();

beforeAll(async () => {
  await image(40, 20).toFile(at('page.png'));
  await image(10_800, 20).toFile(at('wide.png'));
  writeFileSync(at('cut.png'), readFileSync(at('wide.png')).subarray(0, 300));
});

describe('scan', () => {
  it('writes the picture, the codes and the report', async () => {
    const { status, stdout } = await scantwin(['scan', 'page.png', '--out', 'a', '--seed', '9', '--json'], {
      cwd,
    });
    const report = JSON.parse(stdout);
    expect(status).toBe(0);
    expect(report).toMatchObject({
      version: 1,
      chip: 'lm98722',
      seed: 9,
      width: 40,
      height: 20,
      diagnostics: [],
    });
    expect(JSON.parse(readFileSync(at('a/report.json'), 'utf8'))).toEqual(report);
    expect(readdirSync(at('a'))).toEqual(expect.arrayContaining(['raw.tiff', 'report.json', 'scan.png']));
    expect(readdirSync(at('a')).filter((name) => name.startsWith('.'))).toEqual([]);

    const { channels } = await sharp(at('a/scan.png')).stats();
    [0xc8, 0x78, 0x28].forEach((level, colour) =>
      expect(Math.abs(channels[colour].mean - level)).toBeLessThan(2),
    );
    const codes = await sharp(at('a/raw.tiff')).toColourspace('rgb16').raw({ depth: 'ushort' }).toBuffer();
    expect([codes.length / 2, createHash('sha256').update(codes).digest('hex')]).toEqual([
      report.samples,
      report.rawSha256,
    ]);
  });

  it.each([
    ['--chip', 'lm98722'],
    ['--chip', 'lm98501'],
    ['--fault', 'bit-errors rate=1e-4 after=9 lasts=7'],
  ])('gives the same bytes on two threads, with %s %s', async (flag, value) => {
    const scan = (threads) =>
      scantwin(
        [
          'scan',
          'page.png',
          '--out',
          't',
          '--json',
          '--block-samples',
          '40000',
          '--threads',
          threads,
          flag,
          value,
        ],
        { cwd },
      );
    const [one, two] = [await scan('1'), await scan('2')];
    expect([two.status, JSON.parse(two.stdout).rawSha256]).toEqual([0, JSON.parse(one.stdout).rawSha256]);
    expect(JSON.parse(two.stdout).calibration).toEqual(JSON.parse(one.stdout).calibration);
  });

  it("writes a page for the browser that fetches nothing, and in which a file's name stays text", async () => {
    const name = '<img src=x onerror=alert(1)>.png';
    writeFileSync(at(name), readFileSync(at('page.png')));
    await scantwin(['scan', name, '--out', 'h', '--fault', 'dust'], { cwd });
    const html = readFileSync(at('h/report.html'), 'utf8');
    expect(html).toContain('<h1>&#60;img src=x onerror=alert(1)&#62;.png through the LM98722</h1>');
    expect(html).toMatch(/fault-fired[^]*White reference[^]*Histograms[^]*Black pixels/);
    const pictures = [...html.matchAll(/(?:src|href)="([^"]*)"/g)].map(([, source]) =>
      Buffer.from(source.split('data:image/jpeg;base64,')[1], 'base64'),
    );
    const reds = await Promise.all(
      pictures.map(async (bytes) => (await sharp(bytes).stats()).channels[0].mean),
    );
    expect(reds).toEqual([expect.closeTo(0xc8, -1), expect.any(Number), expect.closeTo(0xc8, -1)]);
  });

  it('reads a page from a pipe', async () => {
    const { stdout } = await runProgram(
      'sh',
      ['-c', `cat page.png | "$0" "$1" scan /dev/stdin --out p --json`, process.execPath, BIN],
      { cwd },
    );
    expect(JSON.parse(stdout)).toMatchObject({ width: 40, height: 20 });
  });

  it('scales a page that is wider than the sensor, with a notice', async () => {
    const { stderr } = await scantwin(['scan', 'wide.png', '--out', 'b'], { cwd });
    expect(stderr).toContain('scaled from 10800 × 20 to 5400 × 10');
    expect(await sharp(at('b/scan.png')).metadata()).toMatchObject({ width: 5400, height: 10 });
  });
});

describe("the guide's board files", () => {
  const samples = [...readFileSync('docs/board-file.md', 'utf8').matchAll(/```yaml\n([^]*?)```/g)];

  it.each(samples.map(([, text]) => text))('scan as they stand: %j', async (text) => {
    writeFileSync(at('board.yaml'), text);
    const { status, stderr } = await scantwin(['scan', 'page.png', '--board', 'board.yaml', '--out', 'g'], {
      cwd,
    });
    expect([status, stderr]).toEqual([0, expect.not.stringContaining('error')]);
  });
});

it('lists each command in the help under its job, and points to a manual that is there', async () => {
  const { stdout } = await scantwin(['--help']);
  expect(stdout).toMatch(/^Test RTL:\n {2}sim /m);
  expect(stdout).not.toContain('Other:');
  expect(existsSync(/The manual.*: (.+)/.exec(stdout)[1])).toBe(true);
});

describe('bad input', () => {
  it.each([
    [['scan', 'missing.png', '--out', 'bad'], 'cannot read missing.png: no such file'],
    [['scan', 'cut.png', '--out', 'bad'], 'cut.png is damaged or cut short'],
    [['scan', 'cut.png', '--out', 'bad', '--threads', '2'], 'cut.png is damaged or cut short'],
    [['scan', '.', '--out', 'bad'], 'it is a folder'],
    [['scan', 'page.png', '--out', 'page.png'], 'cannot write to page.png'],
    [['scan', '--chip', 'lm98721'], 'did you mean "lm98722"'],
    [['scan', '--preset', 'mod1'], 'did you mean "mode1"'],
    [['scan', '--seed', 'x'], '--seed must be a whole number'],
    [['scan', '--idael'], 'Did you mean --ideal?'],
    [['scan', 'page.png', '--fault', 'dust', 'count=3'], 'in quotes'],
    [['scan', 'page.png', 'bad'], 'See: scantwin scan --help'],
    [['--chip', 'lm98640', 'scan'], 'Flags go after the command'],
    [['exec', 'ls', '-l'], 'Put -- before the program'],
    [['check', 'page.png', '--clock', '15'], 'as in 15e6 or 15MHz'],
    [['characterise', '--parts', '0'], '--parts must be'],
    [['up', '--grpc-port', '0', '--http-port', '0', '--data', 'page.png'], 'cannot keep jobs in page.png'],
    [['scna'], 'Did you mean scan?'],
    [['run', 'page.png'], 'page.png is not a text file'],
  ])('%j gets one message and status 2', async (args, message) => {
    const { status, stdout, stderr } = await scantwin(args, { cwd });
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(message);
    expect(stderr.trim().split('\n').length).toBeLessThanOrEqual(2);
    expect(existsSync(at('bad'))).toBe(false);
  });
});

describe('run', () => {
  it('answers each command with a line of JSON, and exits 2 after a bad one', async () => {
    const { status, stdout, stderr } = await scantwin(['run', '-', '--json'], {
      input: 'read 0:2\n\nraed 1\nread 3',
    });
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject([{ ok: true, value: 0xc2 }, { ok: false }, { value: 0x82 }]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('line 3: unknown command "raed"; did you mean "read"?'),
    ]);
  });

  it('fails on a host mistake only when strict', async () => {
    const input = 'write 0:0 0x23\nwrite redPga 1';
    expect(await scantwin(['run', '-'], { input })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('line 2: error locked-write'),
    });
    expect((await scantwin(['run', '-', '--strict'], { input })).status).toBe(1);
  });

  it.each(readdirSync('examples/console'))('runs the example %s with nothing to report', async (name) => {
    expect(await scantwin(['run', `examples/console/${name}`, '--strict'])).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});

describeWith('the prompt', 'bsdutils', 'script --version', () => {
  it('ends at quit', async () => {
    const { status, stdout } = await runProgram(
      'script',
      ['-qec', `"${process.execPath}" "${BIN}" console`, '/dev/null'],
      { input: 'read 0:2\nquit\nread 0:3\n' },
    );
    expect([status, stdout.match(/0x\w+ \(\d+\)|error/g)]).toEqual([0, ['0xC2 (194)']]);
  });
});

describe('check', () => {
  it('passes the example, at a clock with a unit', async () => {
    const { status, stdout } = await scantwin(['check', 'examples/traces/writes.csv', '--clock', '15MHz']);
    // (8 + 4160) pixels, at a third of 15 MHz
    expect([status, stdout]).toEqual([0, expect.stringMatching(/line period +4168 pixels, 833.6 µs/)]);
    expect(stdout).not.toContain('warning');
  });

  it('exits with 1 on a host mistake, and names its line', async () => {
    const good = 'page,address,value\n3,0,8\n0,5,0x40\n0,0,0x23\n';
    expect(await scantwin(['check', '-'], { input: good })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/line period +4168 pixels/),
    });
    expect(await scantwin(['check', '-'], { input: `${good}1,1,0x70` })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('-:5: error locked-write'),
    });
  });
});

describe('bench', () => {
  it('reports the samples that it ran, beside its baseline', async () => {
    const result = JSON.parse((await scantwin(['bench', '--samples', '1e6', '--json'])).stdout);
    expect(result.samples).toBeGreaterThanOrEqual(1e6);
    expect(result.msps).toBeCloseTo(result.samples / result.seconds / 1e6);
    expect(result.realTimeFactor).toBeCloseTo(result.msps / 45);
    expect(result.baseline.ratio).toBeCloseTo(result.msps / result.baseline.msps);
    expect(Object.keys(result.stages)).toEqual(['sensor', 'front end', 'link', 'receiver', 'other']);
  });
});
