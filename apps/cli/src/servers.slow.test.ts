import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { describeWith, scantwin, scratchFolder, startServer, until } from '@scantwin/test-support';
import sharp from 'sharp';

const cwd = scratchFolder();
const at = (name) => path.join(cwd, name);
const json = async (args) => JSON.parse((await scantwin([...args, '--json'], { cwd })).stdout);
/** A short sensor calibrates sooner. */
const small = ['--board', 'small.yaml'];
let expected;

beforeAll(async () => {
  await sharp({ create: { width: 40, height: 20, channels: 3, background: '#c87828' } })
    .png()
    .toFile(at('page.png'));
  writeFileSync(at('small.yaml'), 'version: 1\nsensor: { activePixels: 256 }\n');
  expected = await json(['scan', 'page.png', ...small, '--out', 'here']);
});

describe('--services', () => {
  it('scans the same files as one process', async () => {
    expect(await json(['scan', 'page.png', ...small, '--out', 'there', '--services'])).toEqual(expected);
    for (const name of ['scan.png', 'raw.tiff'])
      expect(readFileSync(at(`there/${name}`)).equals(readFileSync(at(`here/${name}`)))).toBe(true);
  });

  it('benchmarks beside a relay', async () => {
    const { samples, baseline, services } = await json(['bench', '--services', '--samples', '2e6']);
    expect(Math.min(samples, baseline.samples)).toBeGreaterThanOrEqual(2e6);
    expect([baseline.name, services.length]).toEqual(['bare gRPC relay', 4]);
  });
});

describe('serve', () => {
  let server;
  beforeAll(async () => void (server = await startServer('serve', at('data'))));
  afterAll(() => server.stop());

  it('gives the same scan and the same console answers', async () => {
    const connect = ['--connect', server.announced.frontEnd];
    expect(await json(['scan', 'page.png', ...small, '--out', 'served', ...connect])).toEqual(expected);
    const script = ['run', 'examples/console/calibrate.txt', '--json'];
    expect(await scantwin([...script, ...connect])).toEqual(await scantwin(script));
  });

  it('counts every line of a load test, and fails one whose rate cannot be held', async () => {
    const load = (rate, seconds) =>
      scantwin([
        'load',
        '--connect',
        server.announced.frontEnd,
        '--rate',
        rate,
        '--seconds',
        seconds,
        '--boards',
        '2',
        '--json',
      ]);
    const gentle = JSON.parse((await load('165210', '1')).stdout);
    // 165,210 samples are 10 lines of 3 × 5507, on each board.
    expect(gentle).toMatchObject({ lines: 20, lostLines: 0, checksumErrors: 0 });
    const impossible = await load('4e8', '0.1');
    expect([impossible.status, JSON.parse(impossible.stdout).held]).toEqual([1, false]);
  });

  it('takes a folder as one batch, and goes on past a bad file', async () => {
    const api = ['--api', server.announced.api];
    mkdirSync(at('batch'));
    for (const name of ['a.png', 'c.PNG']) copyFileSync(at('page.png'), at(`batch/${name}`));
    writeFileSync(at('batch/b.png'), 'not an image at all');
    const { status, stdout, stderr } = await scantwin(
      ['jobs', 'submit', 'batch', ...small, '--out', 'results', '--json', ...api],
      { cwd },
    );
    const { jobs } = JSON.parse(stdout);
    expect([status, stderr]).toEqual([2, expect.stringContaining('b.png is not a PNG')]);
    expect(jobs.map(({ rawSha256 }) => rawSha256)).toEqual([expected.rawSha256, expected.rawSha256]);
    expect(readdirSync(at('results')).sort()).toEqual(jobs.map(({ id }) => id).sort());

    expect((await json(['jobs', 'list', ...api])).jobs).toHaveLength(2);
    expect((await scantwin(['jobs', 'watch', jobs[0].id, ...api])).status).toBe(0);
    expect((await json(['jobs', 'cancel', jobs[0].id, ...api])).jobs[0].state).toBe('completed');
    await scantwin(['jobs', 'fetch', jobs[1].id, '--out', 'one', ...api], { cwd });
    expect(JSON.parse(readFileSync(at('one/report.json'), 'utf8'))).toEqual(expected);
  });

  it('keeps a second server out of its folder', async () => {
    expect(
      await scantwin(['serve', '--grpc-port', '0', '--http-port', '0', '--data', at('data')]),
    ).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/data is in use by scantwin serve \(process \d+ on /),
    });
  });

  it('is named promptly when it is gone', async () => {
    await server.stop();
    expect(await scantwin(['jobs', 'list', '--api', server.announced.api])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: scan-api at .* is not available/),
    });
    expect(await scantwin(['run', '-', '--connect', server.announced.frontEnd])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: analog-front-end at .* is not available/),
    });
  });
});

describeWith('up', 'redis-server', 'redis-server --version', () => {
  it('runs a job through a restart of the API, and leaves nothing running after Ctrl-C', async () => {
    // What an earlier version's Redis left may be damaged.
    mkdirSync(at('stack/redis/appendonlydir'), { recursive: true });
    writeFileSync(at('stack/redis/appendonlydir/appendonly.aof.manifest'), 'damaged');
    const server = await startServer('up', at('stack'));
    const { pid } = server.announced.processes.find(({ name }) => name === 'scan-api');
    void until('the job runs', () => server.logs.some((line) => line.includes('job started'))).then(() =>
      process.kill(pid, 'SIGKILL'),
    );
    const submitted = await json([
      'jobs',
      'submit',
      'page.png',
      ...small,
      '--out',
      'queued',
      '--api',
      server.announced.api,
    ]).finally(async () => expect(await server.stop()).toBe(0));
    expect(submitted.jobs[0]).toMatchObject({ rawSha256: expected.rawSha256, attempts: 1 });
    expect(JSON.parse(readFileSync(at('queued/report.json'), 'utf8'))).toEqual(expected);
    expect(server.logs).toContain('scan-api has ended; starting it again');
    expect(server.announced.processes).toHaveLength(7);
    for (const { pid } of server.announced.processes) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  });
});
