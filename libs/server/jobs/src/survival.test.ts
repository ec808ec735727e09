import { hasEnded, JobsClient } from '.';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { scanPage } from '@scantwin/driver';
import { Stack } from '@scantwin/launcher';
import { describeWith, scratchFolder, until } from '@scantwin/test-support';
import sharp from 'sharp';

const dataFolder = scratchFolder();
const imageOf = async (height) => ({
  name: 'page',
  bytes: await sharp({ create: { width: 64, height, channels: 3, background: '#4080c0' } })
    .png()
    .toBuffer(),
});

async function undisturbed(image, seed = 1) {
  const board = openLocalBoard({ seed });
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
      SCANTWIN_JOB_LOCK_SECONDS: '3',
      SCANTWIN_JOB_BACKOFF_SECONDS: '0.25',
      SCANTWIN_SWEEP_SECONDS: '1',
    };
    stack = await Stack.start({ jobs: { dataFolder }, env, onLog: (line) => logs.push(line) });
    api = new JobsClient(stack.apiUrl);
    [long, short] = [await imageOf(2500), await imageOf(10)];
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
      const { id } = await api.submit(long, {});
      await scanning(id);
      await stack.child(name).stop('SIGKILL');
      await stack.child(name).start();
      const job = await ended(id);
      expect(job).toMatchObject({ state: 'completed', rawSha256: longSha });
      // The worker does not need the API while it scans.
      if (name !== 'scan-api') expect(job.attempts).toBeGreaterThan(1);
      await until('its end is logged', () => logged(id, 'job ended').length > 0);
      expect(logged(id, 'job ended')).toHaveLength(1);
    },
  );

  it('wait for a calibration controller that is killed, and say why', async () => {
    const { id } = await api.submit(long, {});
    await until('it is calibrating', async () => (await api.get(id)).state === 'running');
    await stack.child('calibration-controller').stop('SIGKILL');
    // The first job may have been past its calibration; the second cannot be.
    const second = await api.submit(short, {});
    await until('an attempt has failed', async () =>
      (await api.get(second.id)).error?.includes('calibration-controller'),
    );
    await stack.child('calibration-controller').start();
    expect(await ended(id)).toMatchObject({ state: 'completed', rawSha256: longSha });
    expect(await ended(second.id)).toMatchObject({ state: 'completed', rawSha256: await undisturbed(short) });
  });

  it('outlast a restart of Redis, and run by priority', async () => {
    await stack.child('scan-worker-1').stop();
    const waiting = [];
    for (const priority of [9, 1, 5]) waiting.push(await api.submit(short, { priority, seed: priority }));
    await stack.child('redis').stop('SIGKILL');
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
    const { id } = await api.submit(await imageOf(60_000), {});
    await scanning(id);
    expect(await api.cancel(id)).toMatchObject({ state: 'cancelled' });
    await until('the worker has stopped', () => logged(id, 'job stopped').length > 0);
    expect(await ended(id)).toMatchObject({ state: 'cancelled', files: [] });
  });

  it('are not tried again after bad input', async () => {
    const { id } = await api.submit({ name: 'cut', bytes: long.bytes.subarray(0, 120) }, { name: 'cut' });
    expect(await ended(id)).toMatchObject({
      state: 'failed',
      attempts: 1,
      error: expect.stringContaining('cut is damaged'),
    });
  });
});
