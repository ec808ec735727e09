import { hasEnded, JobsClient } from '.';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { scanPage } from '@scantwin/driver';
import { Child, Stack } from '@scantwin/launcher';
import { describeWith, scratchFolder, until } from '@scantwin/test-support';
import sharp from 'sharp';

const dataFolder = scratchFolder();
/** A short sensor calibrates in a tenth of the time. */
const small = { board: { version: 1, sensor: { activePixels: 256 } } };
const imageOf = async (height) => ({
  name: 'page',
  bytes: await sharp({ create: { width: 64, height, channels: 3, background: '#4080c0' } })
    .png()
    .toBuffer(),
});

async function undisturbed(image, seed = 1) {
  const board = openLocalBoard({ ...small, seed });
  const ignore = () => undefined;
  return (
    await scanPage(board, { image }, { begin: ignore, rawRow: ignore, scanRow: ignore }).finally(() =>
      board.close(),
    )
  ).rawSha256;
}

describeWith('jobs on real processes', 'redis-server', 'redis-server --version', () => {
  const logs = [];
  let stack, api, long, short, longSha;

  beforeAll(async () => {
    const env = {
      SCANTWIN_JOB_LOCK_SECONDS: '2',
      SCANTWIN_STALL_SECONDS: '6',
      SCANTWIN_JOB_BACKOFF_SECONDS: '0.25',
      SCANTWIN_SWEEP_SECONDS: '1',
    };
    stack = await Stack.start({ jobs: { dataFolder }, env, onLog: (line) => logs.push(line) });
    api = new JobsClient(stack.apiUrl);
    // About 28 million samples: twice what the three rings hold, so a scan still needs each service after it has begun.
    [long, short] = [await imageOf(30_000), await imageOf(10)];
    longSha = await undisturbed(long);
  });
  afterAll(() => stack.stop());

  const ended = (id) =>
    until(`job ${id} has ended`, async () => api.get(id).then((job) => hasEnded(job) && job));
  const scanning = (id) =>
    until(`job ${id} is being scanned`, async () => (await api.get(id)).step === 'scanning');
  const logged = (id, message) => logs.filter((line) => line.includes(id) && line.includes(message));

  it.each(['scan-worker-1', 'timing-generator', 'analog-front-end', 'lvds-link', 'scan-api'])(
    'end once, with the same bytes, when %s is killed in mid-scan',
    async (name) => {
      const { id } = await api.submit(long, small);
      await scanning(id);
      await stack.child(name).stop('SIGKILL');
      await stack.child(name).start();
      const job = await ended(id);
      expect(job).toMatchObject({ state: 'completed', rawSha256: longSha });
      // The worker does not need the API while it scans.
      if (name !== 'scan-api') expect(logged(id, 'job started').length).toBeGreaterThan(1);
      // A worker's death counts as an attempt, and an outage does not.
      if (name === 'scan-worker-1') expect(job.attempts).toBeGreaterThan(1);
      else expect(job.attempts).toBe(1);
      await until('its end is logged', () => logged(id, 'job ended').length > 0);
      expect(logged(id, 'job ended')).toHaveLength(1);
    },
  );

  it('wait for a calibration controller that is killed, and say why', async () => {
    const { id } = await api.submit(long, small);
    await until('it is calibrating', async () => (await api.get(id)).state === 'running');
    await stack.child('calibration-controller').stop('SIGKILL');
    // The first job may have been past its calibration; the second cannot be.
    const second = await api.submit(short, small);
    await until('it says why it waits', async () =>
      (await api.get(second.id)).error?.includes('calibration-controller'),
    );
    await stack.child('calibration-controller').start();
    expect(await ended(id)).toMatchObject({ state: 'completed', rawSha256: longSha });
    expect(await ended(second.id)).toMatchObject({ state: 'completed', rawSha256: await undisturbed(short) });
  });

  it('are given up while the link is frozen, and complete once it thaws', async () => {
    const { id } = await api.submit(long, small);
    await scanning(id);
    const { pid } = stack.child('lvds-link');
    process.kill(pid, 'SIGSTOP');
    try {
      await until('the worker is free', () => logged(id, 'job interrupted').length > 0);
      expect(logged(id, 'job interrupted')[0]).toContain('lvds-link at');
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    expect(await ended(id)).toMatchObject({ state: 'completed', attempts: 1, rawSha256: longSha });
  });

  it('are left alone by a misconfigured worker, and run by one that needs no services', async () => {
    const extra = (env) =>
      Child.program('extra', 'scan-worker', { ...stack.env, ...env }, (line) => logs.push(line));
    const wrong = extra({ SCANTWIN_LINK_ADDRESS: stack.child('timing-generator').addresses.grpc });
    const local = extra({
      SCANTWIN_WORKER_STAGES: 'local',
      SCANTWIN_FRONT_END_ADDRESS: stack.env.SCANTWIN_TIMING_ADDRESS,
    });
    await Promise.all([stack.child('scan-worker-1').stop(), wrong.start()]);
    const { id } = await api.submit(short, small);
    await until('it says why it waits', async () =>
      (await api.get(id)).error?.includes('address given for lvds-link'),
    );
    await local.start();
    expect(await ended(id)).toMatchObject({
      state: 'completed',
      attempts: 1,
      rawSha256: await undisturbed(short),
    });
    await Promise.all([wrong.stop(), local.stop()]);
  });

  it('outlast a restart of Redis, and run by priority', async () => {
    await stack.child('scan-worker-1').stop();
    const waiting = [];
    for (const priority of [9, 1, 5])
      waiting.push(await api.submit(short, { ...small, priority, seed: priority }));
    await stack.child('redis').stop('SIGKILL');
    await until('the API has noticed', async () => (await fetch(`${stack.apiUrl}/readyz`)).status === 503);
    await expect(api.submit(short, {})).rejects.toMatchObject({
      name: 'UnavailableError',
      message: expect.stringContaining('Redis at 127.0.0.1'),
    });
    await stack.child('redis').start();
    await until('the API has Redis again', () => api.list(10));
    await stack.child('scan-worker-1').start();
    const jobs = await Promise.all(waiting.map(({ id }) => ended(id)));
    expect(
      jobs.toSorted((a, b) => a.endedAt.localeCompare(b.endedAt)).map(({ settings }) => settings.priority),
    ).toEqual([1, 5, 9]);
    for (const job of jobs) expect(job.rawSha256).toBe(await undisturbed(short, job.settings.seed));
  });

  it('are cancelled in the worker that runs them', async () => {
    const { id } = await api.submit(await imageOf(60_000), small);
    await scanning(id);
    expect(await api.cancel(id)).toMatchObject({ state: 'cancelled' });
    await until('the worker has stopped', () => logged(id, 'job stopped').length > 0);
    expect(await ended(id)).toMatchObject({ state: 'cancelled', files: [] });
  });

  it('end at once if they must fail again, and can be retried', async () => {
    const { id } = await api.submit(short, { ...small, faults: ['lost-clock'] });
    const failed = { state: 'failed', attempts: 1, error: expect.stringContaining('the receiver found') };
    expect(await ended(id)).toMatchObject(failed);
    expect(hasEnded(await api.retry(id))).toBe(false);
    expect(await ended(id)).toMatchObject(failed);
    await until('both runs are logged', () => logged(id, 'job started').length === 2);
  });

  it('are not tried again after bad input', async () => {
    const { id } = await api.submit(
      { name: 'cut', bytes: long.bytes.subarray(0, 120) },
      { ...small, name: 'cut' },
    );
    expect(await ended(id)).toMatchObject({
      state: 'failed',
      attempts: 1,
      error: expect.stringContaining('cut is damaged'),
    });
  });
});
