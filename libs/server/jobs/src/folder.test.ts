import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { afterEach, describe, expect, it } from '@jest/globals';
import { Runtime } from '@scantwin/runtime';
import { scratchFolder } from '@scantwin/test-support';
import { checkFileSize, Jobs, jobSettingsSchema, JobStore, MemoryQueue } from '.';
import { FolderLock } from './folder-lock';

const scratch = scratchFolder();
const { logger } = new Runtime('test', { SCANTWIN_LOG_LEVEL: 'silent' });
const newFolder = () => mkdtempSync(path.join(scratch, 'data-'));
/** 16 bytes. */
const image = () => Readable.from([Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1')]);

const stores = [];
afterEach(() => stores.splice(0).forEach((store) => store.close()));

async function open(data, { maxBytes = 1e9, retentionMs = 1e9 } = {}) {
  const store = await JobStore.open(data, { holder: 'the first server', maxBytes });
  stores.push(store);
  const jobs = new Jobs(store, new MemoryQueue(), { maxUnfinished: 10, retentionMs }, logger);
  return {
    jobs,
    submit: async (key) => (await jobs.submit(jobSettingsSchema.parse({}), image(), key)).job.id,
  };
}

it("a server deletes what it left itself, and none of the user's files", async () => {
  const data = newFolder();
  const uuid = '01234567-89ab-cdef-0123-456789abcdef';
  const kept = [
    'incoming/photo.jpg',
    `incoming/${uuid}/input`,
    'jobs/notes/a.txt',
    '.scantwin/incoming/mine/a.txt',
  ];
  const leftOver = `.scantwin/incoming/${uuid}/input`;
  for (const file of [...kept, leftOver]) {
    mkdirSync(path.dirname(path.join(data, file)), { recursive: true });
    writeFileSync(path.join(data, file), 'x');
  }
  await (await open(data, { retentionMs: 0 })).jobs.sweep();
  expect([...kept, leftOver].filter((file) => existsSync(path.join(data, file)))).toEqual(kept);
});

describe('the lock on a folder', () => {
  /** A lock as another process would have left it. */
  async function leftBy(changes) {
    const data = newFolder();
    const file = path.join(data, '.scantwin/lock.1');
    const lock = await FolderLock.take(data, 'the old server');
    const holder = JSON.parse(readFileSync(file, 'utf8'));
    lock.release();
    writeFileSync(file, JSON.stringify({ ...holder, ...changes }));
    return { data, file };
  }

  it("names its holder to a second server, which leaves the first one's uploads alone", async () => {
    const data = newFolder();
    const { jobs, submit } = await open(data);
    await jobs.store.addResult(await submit(), 'a', 'raw.tiff', image());
    await expect(open(data)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(`${data} is in use by the first server (process ${process.pid} on `),
    });
    expect(readdirSync(path.join(data, '.scantwin/incoming'))).toHaveLength(1);

    cpSync(data, `${data}-copy`, { recursive: true });
    expect((await open(`${data}-copy`)).jobs.unfinished).toHaveLength(1);
    jobs.store.close();
    expect((await open(data)).jobs.unfinished).toHaveLength(1);
  });

  it.each([
    ['is dead', () => ({ pid: spawnSync('true').pid })],
    ['was in another container, and is silent', () => ({ pidSpace: 'another' })],
    ['left a damaged file', () => ({ pid: 'none' })],
    ...(process.platform === 'linux'
      ? [['has a process id that is now in other use', () => ({ startTicks: '1' })]]
      : []),
  ])('goes to one of two servers if its holder %s', async (_, changes) => {
    const { data } = await leftBy(changes());
    const results = await Promise.allSettled([1, 2].map(() => FolderLock.take(data, 'a new server', 200)));
    expect(results.flatMap(({ reason }) => reason?.message ?? [])).toEqual([
      expect.stringContaining('a new server'),
    ]);
  });

  it('stays with a holder in another container that still touches it', async () => {
    const { data, file } = await leftBy({ pidSpace: 'another' });
    const taking = FolderLock.take(data, 'a new server');
    utimesSync(file, 1, 1);
    await expect(taking).rejects.toThrow('the old server');
  });

  it('stops a server that has lost it from changing anything', async () => {
    const data = newFolder();
    const { jobs, submit } = await open(data);
    const id = await submit();
    writeFileSync(path.join(data, '.scantwin/lock.2'), '');
    await expect(submit()).rejects.toThrow('has lost its folder');
    await expect(jobs.delete(id)).rejects.toThrow('has lost its folder');
    expect(readdirSync(path.join(data, 'jobs'))).toEqual([id]);
  });
});

it('jobs whose folders are removed by hand are gone, and the list and the sweep go on', async () => {
  const data = newFolder();
  const { jobs, submit } = await open(data, { retentionMs: -1 });
  const [ended, waiting, old, kept] = [await submit(), await submit(), await submit(), await submit()];
  for (const id of [ended, old]) await jobs.cancel(id);
  for (const id of [ended, waiting]) rmSync(path.join(data, 'jobs', id), { recursive: true });
  expect(() => jobs.stored(waiting)).toThrow('there is no job');
  await jobs.sweep();
  expect(await jobs.list(10, 0)).toMatchObject({ jobs: [{ id: kept }], total: 1 });
  expect(readdirSync(path.join(data, 'jobs'))).toEqual([kept]);
  rmSync(data, { recursive: true });
  expect((await jobs.get(await submit())).state).toBe('waiting');
});

it('a retried job waits again, also after a restart, and the list finds it by its state', async () => {
  const data = newFolder();
  const { jobs, submit } = await open(data);
  const [first, second] = [await submit(), await submit()];
  await expect(jobs.retry(first)).rejects.toThrow('has not ended');
  for (const id of [first, second])
    await jobs.finish(id, 'a', { state: 'failed', error: 'no lines', attempts: 3 });
  expect(await jobs.retry(first)).toMatchObject({ state: 'waiting', attempts: 0, error: undefined });
  jobs.store.close();
  const again = (await open(data)).jobs;
  expect(await again.list(10, 0, 'waiting')).toMatchObject({ jobs: [{ id: first }], total: 1 });
  expect(await again.list(10, 0, 'failed')).toMatchObject({ jobs: [{ id: second }], total: 1 });
});

it('a full store refuses images and results, deletes nothing, and has space again after a deletion', async () => {
  const { jobs, submit } = await open(newFolder(), { maxBytes: 2 * 16 + 15 });
  const [first, second] = [await submit('key'), await submit()];
  const full = { name: 'LimitError', message: expect.stringContaining('SCANTWIN_MAX_DATA_GIB') };
  await expect(submit()).rejects.toMatchObject(full);
  await expect(jobs.store.addResult(first, 'a', 'raw.tiff', image())).rejects.toMatchObject(full);
  expect(await submit('key')).toBe(first);
  await jobs.delete(second);
  await submit();
  expect((await jobs.list(10, 0)).total).toBe(2);
  expect(() => checkFileSize('raw.tiff', 2 ** 32 + 1)).toThrow('the limit of 4 GiB');
});
