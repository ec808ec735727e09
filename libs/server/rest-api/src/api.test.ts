import { readdirSync, statSync } from 'node:fs';
import { request } from 'node:http';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { scantwin, scratchFolder, startServer, until } from '@scantwin/test-support';
import sharp from 'sharp';

let server, png;
// Hooks run in this order, and the server must stop before its folder is removed.
afterAll(() => server.stop());
const data = scratchFolder();
beforeAll(async () => {
  server = await startServer('serve', data);
  png = await sharp({ create: { width: 30, height: 10, channels: 3, background: '#808080' } })
    .png()
    .toBuffer();
});

const call = (route, init, to = server) => fetch(to.announced.api + route, init);
const submit = (query = '', headers = {}, body = png, to = server) =>
  call(`/v1/jobs${query}`, { method: 'POST', body, headers }, to);

describe('the REST API', () => {
  it('scans an image, with events on the way, and serves the files', async () => {
    const response = await submit('?seed=3&ideal=true&name=grey.png');
    const { id } = await response.json();
    expect([response.status, response.headers.get('location')]).toEqual([201, `/v1/jobs/${id}`]);
    const events = (await (await call(`/v1/jobs/${id}/events`)).text())
      .trim()
      .split('\n\n')
      .map((event) => JSON.parse(event.slice(6)));
    expect(events.at(-1)).toMatchObject({
      state: 'completed',
      progress: 1,
      settings: { seed: 3, ideal: true, name: 'grey.png' },
    });
    const picture = await (await call(`/v1/jobs/${id}/files/scan.png`)).arrayBuffer();
    expect(new Set(await sharp(Buffer.from(picture)).raw().toBuffer())).toEqual(new Set([0x80]));
    expect((await (await call(`/v1/jobs/${id}/files/report.json`)).json()).rawSha256).toBe(
      events.at(-1).rawSha256,
    );
    expect((await (await call('/v1/jobs?limit=1')).json()).jobs.map((job) => job.id)).toEqual([id]);
  });

  it('makes one job for one idempotency key', async () => {
    const headers = { 'idempotency-key': 'once' };
    const responses = await Promise.all([submit('', headers), submit('', headers)]);
    expect(responses.map(({ status }) => status).sort()).toEqual([200, 201]);
    expect((await responses[0].json()).id).toBe((await responses[1].json()).id);
    expect((await submit('?seed=2', headers)).status).toBe(409);
  });

  it.each([
    ['?chip=lm98721', undefined, 'did you mean "lm98722"'],
    ['?sede=1', undefined, 'did you mean "seed"'],
    ['?priority=0', undefined, 'priority'],
    ['?board=version:%202', undefined, 'version 2'],
    ['', 'this is not an image', 'is not a PNG'],
  ])('refuses %s %s', async (query, body, message) => {
    const response = await submit(query, {}, body);
    expect([response.status, (await response.json()).error]).toEqual([400, expect.stringContaining(message)]);
  });

  it("serves only a job's own files", async () => {
    const { id } = await (await submit()).json();
    expect((await call(`/v1/jobs/${id}/files/..%2Fjob.json`)).status).toBe(400);
    expect(
      (await call(`/v1/jobs/${id}/attempts/..%2Fx/files/scan.png`, { method: 'PUT', body: 'x' })).status,
    ).toBe(400);
    expect((await call('/v1/jobs/..%2Fjobs/input')).status).toBe(404);
  });

  it('refuses other sites, and names that are not loopback', async () => {
    expect((await submit('', { origin: 'https://other.example' })).status).toBe(403);
    const status = await new Promise((resolve) =>
      request(`${server.announced.api}/v1/jobs`, { headers: { host: 'other.example' } }, (response) =>
        resolve(response.resume().statusCode),
      ).end(),
    );
    expect(status).toBe(403);
  });

  it('takes a board file of 1 MiB in the query, and names the limit to a larger one', async () => {
    const board = (bytes) => `?ideal=true&board=${encodeURIComponent('version: 1\n'.padEnd(bytes, '#'))}`;
    expect((await submit(board(1 << 20))).status).toBe(201);
    for (const [bytes, status] of [
      [(1 << 20) + 1, 400],
      [1.1 * 2 ** 20, 431],
    ]) {
      const response = await submit(board(bytes));
      expect([response.status, (await response.json()).error]).toEqual([
        status,
        expect.stringContaining('1 MiB'),
      ]);
    }
  });

  it('lists by state, deletes a job, and has histograms of job time and queue wait', async () => {
    const listed = async (state) => (await (await call(`/v1/jobs?state=${state}`)).json()).jobs;
    const [{ id }] = await listed('completed');
    expect(await listed('failed')).toEqual([]);
    expect((await call('/v1/jobs?state=done')).status).toBe(400);
    expect((await call(`/v1/jobs/${id}/retry`, { method: 'POST' })).status).toBe(409);
    expect((await call(`/v1/jobs/${id}`, { method: 'DELETE' })).status).toBe(204);
    expect((await call(`/v1/jobs/${id}`)).status).toBe(404);
    const metrics = await (await call('/metrics')).text();
    expect(metrics).toMatch(/^scantwin_job_duration_seconds_count\{outcome="completed"\} [1-9]/m);
    expect(metrics).toMatch(/^scantwin_job_queue_wait_seconds_count [1-9]/m);
  });

  it('fails a job that a full store cannot hold, and completes it after `jobs delete` and `jobs retry`', async () => {
    const ended = async (id, to) => {
      await (await call(`/v1/jobs/${id}/events`, {}, to)).text();
      return (await call(`/v1/jobs/${id}`, {}, to)).json();
    };
    const board = encodeURIComponent('{ version: 1, sensor: { activePixels: 256 } }');
    const scan = async (to) => ended((await (await submit(`?board=${board}`, {}, png, to)).json()).id, to);
    const results = path.join(data, 'jobs', (await scan(server)).id, 'end');
    const jobBytes = readdirSync(results).reduce(
      (sum, name) => sum + statSync(path.join(results, name)).size,
      0,
    );
    const small = await startServer('serve', path.join(data, 'small'), {
      SCANTWIN_MAX_DATA_GIB: String((1.5 * jobBytes) / 2 ** 30),
    });
    const jobs = (...args) => scantwin(['jobs', ...args, '--api', small.announced.api]);
    try {
      const [kept, refused] = [await scan(small), await scan(small)];
      expect((await jobs('list', '--state', 'failed')).stdout).toMatch(
        new RegExp(`^${refused.id} +failed .*raise SCANTWIN_MAX_DATA_GIB\n$`),
      );
      // One id that is wrong does not keep the command from the others.
      expect(await jobs('delete', 'none', kept.id)).toEqual({
        status: 1,
        stdout: `${kept.id}  deleted\n`,
        stderr: expect.stringContaining('there is no job "none"'),
      });
      expect(await jobs('retry', refused.id)).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/waiting|running/),
      });
      expect(await ended(refused.id, small)).toMatchObject({ state: 'completed', rawSha256: kept.rawSha256 });
    } finally {
      await small.stop();
    }
  });

  it('has every route that its OpenAPI document lists', async () => {
    const { paths } = await (await call('/openapi.json')).json();
    for (const [route, item] of Object.entries(paths)) {
      for (const method of Object.keys(item)) {
        expect(
          await (
            await call(route.replace('dashboard/{name}', 'dashboard/main.css').replace(/\{\w+\}/g, 'x'), {
              method: method.toUpperCase(),
            })
          ).text(),
        ).not.toMatch(/Cannot (GET|POST|PUT|DELETE)/);
      }
    }
  });

  it('keeps jobs across a restart, needs its token, and removes them after their retention', async () => {
    const folder = path.join(data, 'second');
    const first = await startServer('serve', folder);
    const { id } = await (await submit('', {}, png, first)).json();
    expect(await first.stop()).toBe(0);

    const headers = { authorization: 'Bearer secret' };
    const second = await startServer('serve', folder, {
      SCANTWIN_TOKEN: 'secret',
      SCANTWIN_RETENTION_HOURS: '0.0005',
      SCANTWIN_SWEEP_SECONDS: '0.1',
    });
    try {
      expect((await call(`/v1/jobs/${id}`, {}, second)).status).toBe(401);
      await until(
        'it has completed',
        async () => (await (await call(`/v1/jobs/${id}`, { headers }, second)).json()).state === 'completed',
      );
      await until(
        'it is gone',
        async () => (await call(`/v1/jobs/${id}`, { headers }, second)).status === 404,
      );
    } finally {
      await second.stop();
    }
  });
});
