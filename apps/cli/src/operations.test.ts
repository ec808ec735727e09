import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { createServer } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { credentials, makeGenericClientConstructor } from '@grpc/grpc-js';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Host } from '@scantwin/host';
import { connectBoard } from '@scantwin/rpc';
import { tlsTrustFrom } from '@scantwin/runtime';
import { BIN, makeCertificate, runProgram, scratchFolder, startServer, until } from '@scantwin/test-support';
import { service as healthService } from 'grpc-health-check';
import sharp from 'sharp';

let stack, authority, png, firstMetricsPort;
// Hooks run in this order, and the server must stop before its folder is removed.
afterAll(() => stack.stop());
const folder = scratchFolder();
const SERVICES = ['analog-front-end', 'lvds-link', 'timing-generator', 'calibration-controller'];
const bearer = (token) => ({ authorization: `Bearer ${token}` });

/** Below the range from which the system gives out ports. */
async function freeRange(count) {
  for (let first = 21_000; ; first += count) {
    const servers = Array.from({ length: count }, (_, index) =>
      createServer().listen(first + index, '127.0.0.1'),
    );
    const results = await Promise.allSettled(servers.map((server) => once(server, 'listening')));
    await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
    if (results.every(({ status }) => status === 'fulfilled')) return first;
  }
}

beforeAll(async () => {
  authority = makeCertificate(folder, 'authority', 'DNS:authority.test');
  // The services call each other at 127.0.0.1, which this does not list.
  const { certFile, keyFile } = makeCertificate(folder, 'server', 'DNS:localhost', authority);
  firstMetricsPort = await freeRange(5);
  png = await sharp({ create: { width: 30, height: 10, channels: 3, background: '#808080' } })
    .png()
    .toBuffer();
  stack = await startServer('up', path.join(folder, 'data'), {
    SCANTWIN_TLS_CERT_FILE: certFile,
    SCANTWIN_TLS_KEY_FILE: keyFile,
    SCANTWIN_TOKEN: 'client',
    SCANTWIN_WORKER_TOKEN: 'worker',
    SCANTWIN_METRICS_PORT: String(firstMetricsPort),
  });
});

const named = (address) => address.replace('127.0.0.1', 'localhost');
const processOf = (wanted) => stack.announced.processes.find(({ name }) => name === wanted);
const logs = () => stack.logs.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
const trust = () => tlsTrustFrom({ SCANTWIN_TLS_CA_FILE: authority.certFile });

async function ask(name, route, { body, ...options } = {}) {
  const { http, metrics } = processOf(name);
  const ca = readFileSync(authority.certFile);
  const sent = request(new URL(route, http ?? metrics), {
    ca,
    servername: 'localhost',
    agent: false,
    ...options,
  });
  const [response] = await once(sent.end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}
const metricsOf = async (name) => (await ask(name, '/metrics', { headers: bearer('client') })).body;

function healthClient(name) {
  const Client = makeGenericClientConstructor(healthService, 'Health');
  const security = credentials.createSsl(readFileSync(authority.certFile));
  return new Client(named(processOf(name).grpc), security, { 'grpc.enable_http_proxy': 0 });
}
async function healthOf(name, service) {
  const client = healthClient(name);
  const answer = await new Promise((resolve) =>
    client.check({ service }, (error, found) => resolve(error ?? found)),
  );
  client.close();
  return answer.status ?? answer.code;
}

describe('a stack with TLS and a token for workers', () => {
  it('is alive and ready everywhere, at the metrics ports that were asked for', async () => {
    const names = [...SERVICES, 'scan-worker-1'];
    expect(names.map((name) => processOf(name).metrics)).toEqual(
      names.map((_, index) => `https://127.0.0.1:${firstMetricsPort + index}/metrics`),
    );
    for (const name of [...names, 'scan-api']) {
      expect((await ask(name, '/healthz')).status).toBe(200);
      await until(`${name} is ready`, async () => (await ask(name, '/readyz')).status === 200);
    }
  });

  it("runs a job, with its request's id in the log of every service", async () => {
    const headers = { ...bearer('client'), 'x-request-id': 'order-17' };
    const answer = await ask('scan-api', '/v1/jobs', { method: 'POST', headers, body: png });
    const { id, requestId } = JSON.parse(answer.body);
    expect([answer.headers['x-request-id'], requestId]).toEqual(['order-17', 'order-17']);
    const end = await until('it has ended', () => logs().find(({ msg }) => msg === 'job finished'));
    expect(end).toMatchObject({ jobId: id, state: 'completed', requestId });
    const lines = logs().filter((line) => line.requestId === requestId);
    expect(new Set(lines.map(({ service }) => service))).toEqual(
      new Set([...SERVICES, 'scan-api', 'scan-worker']),
    );
    const { boardId } = lines.find(({ msg }) => msg === 'job started');
    expect(logs().filter((line) => line.boardId === boardId && line.requestId !== requestId)).toEqual([]);
  });

  it('serves the commands, given the authority', async () => {
    const page = path.join(folder, 'page.png');
    writeFileSync(page, png);
    const args = [
      BIN,
      'jobs',
      'submit',
      page,
      '--out',
      path.join(folder, 'out'),
      '--api',
      named(stack.announced.api),
    ];
    const env = { SCANTWIN_TOKEN: 'client', SCANTWIN_TLS_CA_FILE: authority.certFile };
    expect(await runProgram(process.execPath, args, { env })).toMatchObject({ status: 0 });
    const refused = await runProgram(process.execPath, args, { env: { SCANTWIN_TOKEN: 'client' } });
    expect(refused.stderr).toContain('SCANTWIN_TLS_CA_FILE');
  });

  it('is refused by a gRPC client with no TLS, another authority or another name', async () => {
    const { frontEnd } = stack.announced;
    const other = makeCertificate(folder, 'other', 'DNS:localhost');
    const connect = (address, tls) => connectBoard({ address, token: 'client', tls });
    await expect(connect(frontEnd, false)).rejects.toThrow('if it uses TLS');
    await expect(
      connect(named(frontEnd), tlsTrustFrom({ SCANTWIN_TLS_CA_FILE: other.certFile })),
    ).rejects.toThrow('local issuer certificate; see SCANTWIN_TLS_CA_FILE');
    await expect(connect(frontEnd, trust())).rejects.toThrow("127.0.0.1 is not in the cert's list");
  });

  it('measures the lag of each block of a paced capture', async () => {
    const board = await connectBoard({
      address: named(stack.announced.frontEnd),
      token: 'client',
      tls: trust(),
    });
    await new Host(board).set({
      state0Length: 8,
      lineLength: 4992,
      outputEnable: true,
      master: true,
      lock: true,
    });
    let blocks = 0;
    for await (const { block } of board.listen(4, { pace: { samplesPerSecond: 1e6 } })) if (block) blocks++;
    await board.close();
    expect(blocks).toBeGreaterThan(0);
    expect(await metricsOf('lvds-link')).toContain(`scantwin_pacing_lag_seconds_count ${blocks}\n`);
  });

  it("keeps a client from the workers' routes, and logs and counts the refusals", async () => {
    const route = '/v1/jobs/none/attempts/1/outcome';
    const body = JSON.stringify({ state: 'failed', attempts: 1 });
    const post = (headers, to = route) =>
      ask('scan-api', `${to}?secret`, {
        method: 'POST',
        body,
        headers: { 'content-type': 'application/json', ...headers },
      });
    const answers = [
      await post({}),
      await post(bearer('client')),
      await post(bearer('worker')),
      await post({ origin: 'https://other.example', 'x-request-id': 'x'.repeat(129) }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([401, 403, 404, 403]);
    for (const { status, headers } of answers) {
      const requestId = headers['x-request-id'];
      expect(requestId).toHaveLength(36);
      const line = await until('it is logged', () => logs().find((found) => found.requestId === requestId));
      expect(line).toMatchObject({ msg: 'request', method: 'POST', path: route, status });
    }
    expect(await metricsOf('scan-api')).toContain(
      'scantwin_http_requests_total{method="POST",route="/v1/jobs/:id/attempts/:attempt/outcome",status="403"} 1\n',
    );
    const asClient = { method: 'PUT', headers: bearer('client') };
    expect((await ask('scan-api', '/v1/jobs/none/attempts/1/files/scan.png', asClient)).status).toBe(403);
    expect((await ask('scan-api', '/v1/worker', { headers: bearer('client') })).status).toBe(403);
  });

  it('stays alive, and is not ready, while what it needs is frozen', async () => {
    const frozen = ['timing-generator', 'redis'].map((name) => processOf(name).pid);
    const watcher = healthClient('analog-front-end');
    const watch = watcher.watch({ service: '' }).on('error', () => undefined);
    const seen = [];
    watch.on('data', ({ status }) => seen.push(status));
    await until('the watch has begun', () => seen.length > 0);
    for (const pid of frozen) process.kill(pid, 'SIGSTOP');
    try {
      const [frontEnd, link, api, anonymous, ...health] = await Promise.all([
        ...['analog-front-end', 'lvds-link', 'scan-api'].map((name) =>
          ask(name, '/readyz', { headers: bearer('client') }),
        ),
        ask('analog-front-end', '/readyz'),
        ...['', 'scantwin.v1.FrontEndService', 'liveness', 'nothing'].map((name) =>
          healthOf('analog-front-end', name),
        ),
      ]);
      expect([frontEnd, link, api, anonymous]).toMatchObject([
        { status: 503, body: expect.stringContaining('timing-generator') },
        { status: 503 },
        { status: 503, body: expect.stringContaining('Redis') },
        { status: 503, body: '{"error":"not ready"}' },
      ]);
      // 5 is NOT_FOUND.
      expect(health).toEqual(['NOT_SERVING', 'NOT_SERVING', 'SERVING', 5]);
      for (const name of ['analog-front-end', 'scan-api', 'scan-worker-1'])
        expect((await ask(name, '/healthz')).status).toBe(200);
    } finally {
      for (const pid of frozen) process.kill(pid, 'SIGCONT');
    }
    await until('it is ready again', () => seen.length >= 3);
    watch.cancel();
    watcher.close();
    expect(seen.slice(0, 3)).toEqual(['SERVING', 'NOT_SERVING', 'SERVING']);
  });
});
