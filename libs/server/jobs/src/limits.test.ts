import { existsSync, mkdirSync, mkdtempSync, readdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { expect, it } from '@jest/globals';
import { UnavailableError } from '@scantwin/diagnostics';
import { Runtime } from '@scantwin/runtime';
import { Child } from '@scantwin/launcher';
import { describeWith, scratchFolder, until } from '@scantwin/test-support';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import {
  Jobs,
  jobSettingsSchema,
  JobStore,
  MemoryQueue,
  RedisQueue,
  redisSettings,
  startRedisWorker,
} from '.';
import { backoffMs } from './redis';

const scratch = scratchFolder();
const quiet = { SCANTWIN_LOG_LEVEL: 'silent', SCANTWIN_GRACE_SECONDS: '0' };
const { logger } = new Runtime('test', quiet);
const settings = jobSettingsSchema.parse({});
const PNG_START = Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1');
const image = () => Readable.from([PNG_START]);

async function open() {
  const data = mkdtempSync(path.join(scratch, 'data-'));
  const store = await JobStore.open(data, { holder: 'test', maxBytes: 1e9 });
  const jobs = new Jobs(store, new MemoryQueue(), { maxUnfinished: 2, retentionMs: 1e9 }, logger);
  return { jobs, incoming: path.join(data, '.scantwin/incoming') };
}

it('the limit on waiting jobs holds for uploads that come together', async () => {
  const { jobs } = await open();
  const results = await Promise.allSettled([1, 2, 3, 4].map(() => jobs.submit(settings, image())));
  const refusal = expect.stringContaining('the limit of 2 waiting jobs');
  expect(results.map(({ reason }) => reason?.message)).toEqual([undefined, undefined, refusal, refusal]);
  await jobs.cancel(results[0].value.job.id);
  expect((await jobs.submit(settings, image())).isNew).toBe(true);
});

it('a retried job waits again, and counts against that limit', async () => {
  const { jobs } = await open();
  const submit = async () => (await jobs.submit(settings, image())).job.id;
  const idsOf = async (state) => (await jobs.list(10, 0, state)).jobs.map(({ id }) => id);
  const first = await submit();
  await expect(jobs.retry(first)).rejects.toThrow('has not ended');
  await jobs.cancel(first);
  const [second, third] = [await submit(), await submit()];
  await expect(jobs.retry(first)).rejects.toThrow('the limit of 2 waiting jobs');
  expect([await idsOf('cancelled'), await idsOf('waiting')]).toEqual([[first], [third, second]]);
  await jobs.delete(second);
  await jobs.retry(first);
  expect([await idsOf('cancelled'), await idsOf('waiting')]).toEqual([[], [third, first]]);
});

it('an upload that breaks off leaves no job, and takes no place', async () => {
  const { jobs, incoming } = await open();
  async function* broken() {
    yield PNG_START;
    throw new Error('aborted');
  }
  for (let n = 0; n < 3; n++) await expect(jobs.submit(settings, broken())).rejects.toThrow('aborted');
  expect([jobs.store.jobs.size, readdirSync(incoming)]).toEqual([0, []]);
});

(existsSync('/dev/full') ? it : it.skip)('a result that meets a full disk does not end the job', async () => {
  const { jobs, incoming } = await open();
  const { id } = (await jobs.submit(settings, image())).job;
  mkdirSync(path.join(incoming, `${id}.a`));
  symlinkSync('/dev/full', path.join(incoming, `${id}.a`, 'raw.tiff'));
  await expect(jobs.store.addResult(id, 'a', 'raw.tiff', image())).rejects.toMatchObject({
    name: 'RunError',
    message: 'cannot store raw.tiff: the disk is full',
  });
  await expect(jobs.finish(id, 'a', { state: 'completed', attempts: 1 })).rejects.toThrow('has not sent');
  expect([(await jobs.get(id)).state, readdirSync(incoming)]).toEqual(['waiting', []]);
});

it('the back-off doubles up to a minute, less up to a quarter', () => {
  expect([1, 2, 3, 7, 100].map((failures) => backoffMs(1000, failures, 0))).toEqual([
    1000, 2000, 4000, 60_000, 60_000,
  ]);
  expect([backoffMs(1000, 1, 1), backoffMs(120_000, 5, 0)]).toEqual([750, 120_000]);
});

describeWith('BullMQ', 'redis-server', 'redis-server --version', () => {
  async function withRedis(work) {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');
    const args = ['--bind', '127.0.0.1', '--port', String(port), '--dir', scratch, '--save', ''];
    const redis = new Child('redis', { command: 'redis-server', args, readyText: 'Ready to accept' });
    await redis.start();
    const env = {
      ...quiet,
      REDIS_URL: `redis://127.0.0.1:${port}`,
      SCANTWIN_JOB_ATTEMPTS: '1',
      SCANTWIN_JOB_LOCK_SECONDS: '30.0005',
    };
    const queue = new RedisQueue(redisSettings.parse(env), logger);
    await until('Redis is reached', () => (queue.check(), true));
    await work(queue, env).finally(() => queue.close().then(() => redis.stop()));
  }

  it('gets back the job of a worker that is told to stop, with its attempt unspent', () =>
    withRedis(async (queue, env) => {
      let isRunning = false;
      const worker = startRedisWorker(new Runtime('worker', env), async (_id, { signal }) => {
        isRunning = true;
        await once(signal, 'abort');
        throw new Error('stopped');
      });
      await queue.add('a', 5);
      await until('the job runs', () => isRunning);
      await worker.close();
      expect(await queue.peek('a')).toMatchObject({ state: 'waiting' });
    }));

  it('costs a job no attempt while its worker is paused, nor when an outage cuts it short', () =>
    withRedis(async (queue, env) => {
      let problem = 'the link is down';
      const numbers = [];
      const worker = startRedisWorker(
        new Runtime('worker', env),
        async (_id, { number }) => {
          if (numbers.push(number) > 1) return;
          throw new UnavailableError((problem = 'the link is down again'));
        },
        async () => problem && Promise.reject(new Error(problem)),
      );
      const pausedFor = async (reason) => {
        await until(reason, async () => (await queue.peek('a')).error === `a worker is paused: ${reason}`);
        expect(await queue.peek('a')).toMatchObject({ state: 'waiting', attempts: 0 });
        expect(worker.whyNotReady()).toBe(reason);
        problem = undefined;
      };
      await queue.add('a', 5);
      await pausedFor('the link is down');
      await until(
        'the job is back',
        async () => numbers.length === 1 && (await queue.runningIds()).length === 0,
      );
      await pausedFor('the link is down again');
      await until('the job is done', async () => !(await queue.peek('a')));
      expect([numbers, worker.whyNotReady()]).toEqual([[1, 1], undefined]);
      await worker.close();
    }));

  it('gives a job back after its 24th outage, and gives up at its 25th', () =>
    withRedis(async (queue, env) => {
      const connection = new Redis(env.REDIS_URL);
      const admin = new Queue('scantwin-scans', { connection });
      await queue.add('a', 5);
      // The waits between real outages would add up to many minutes.
      const [job] = await admin.getJobs();
      await job.updateData({ ...job.data, interruptions: 23 });
      const worker = startRedisWorker(new Runtime('worker', env), () =>
        Promise.reject(new UnavailableError('the link is down')),
      );
      await until('the job is back', () => job.isDelayed());
      expect(await queue.peek('a')).toMatchObject({ state: 'waiting', attempts: 0 });
      await job.promote();
      await until('it has failed', () => job.isFailed());
      expect(await queue.peek('a')).toMatchObject({
        state: 'spent',
        error: 'a service failed each of the 25 times that this job ran: the link is down',
      });
      await Promise.all([worker.close(), admin.close()]);
      connection.disconnect();
    }));

  it('has a worker that is not ready while its job is stuck', () =>
    withRedis(async (queue, env) => {
      const runtime = new Runtime('worker', { ...env, SCANTWIN_STALL_SECONDS: '0.3' });
      const worker = startRedisWorker(runtime, (_id, { signal }) => once(signal, 'abort'));
      await queue.add('a', 5);
      await until('it is stuck', () => worker.whyNotReady() === 'job a has made no progress for 0.3 s');
      expect(await queue.runningIds()).toEqual(['a']);
      await queue.withdraw('a');
      await until('it is ready', () => worker.whyNotReady() === undefined);
      await worker.close();
    }));

  it('passes on why Redis refuses a job', () =>
    withRedis(async (queue, env) => {
      const admin = new Redis(env.REDIS_URL);
      await admin.config('SET', 'maxmemory', '1');
      admin.disconnect();
      await expect(queue.add('a', 5)).rejects.toThrow(/^Redis at .*OOM/);
    }));
});
