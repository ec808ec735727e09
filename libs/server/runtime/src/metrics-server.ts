import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { z } from 'zod';
import { bearerMatches, isHostAllowed } from './access';
import { listen } from './listen';
import type { Running } from './program';
import type { Runtime } from './runtime';
import { setting } from './settings';

interface Answer {
  readonly status: number;
  readonly type: string;
  readonly body: string;
}

const json = (status: number, error?: string): Answer => ({
  status,
  type: 'application/json',
  body: JSON.stringify(error === undefined ? { ok: true } : { error }),
});

async function answer(runtime: Runtime, { url = '', headers }: IncomingMessage): Promise<Answer> {
  const { token, metrics } = runtime;
  const [path] = url.split('?');
  if (path === '/healthz') return json(200);
  if (path === '/readyz') {
    const problem = await runtime.whyNotReady(headers);
    return json(problem === undefined ? 200 : 503, problem);
  }
  if (!isHostAllowed(token, headers.host))
    return json(403, 'without a token, metrics are given only to a loopback name');
  if (!bearerMatches(token, headers.authorization)) return json(401, 'send "authorization: Bearer TOKEN"');
  if (path !== '/metrics') return json(404, 'this port has /metrics, /healthz and /readyz');
  return { status: 200, type: metrics.contentType, body: await metrics.text() };
}

/** For a program with no HTTP of its own. Serves `/metrics`, and `/healthz` and `/readyz`, which need no token. */
export async function serveMetrics(runtime: Runtime, usualPort: number): Promise<Running> {
  const { host, tls } = runtime;
  const settings = runtime.settings(z.object({ SCANTWIN_METRICS_PORT: setting.port(usualPort) }));
  const listener: RequestListener = (request, response) =>
    void answer(runtime, request).then(
      ({ status, type, body }) => response.writeHead(status, { 'content-type': type }).end(body),
      () => response.writeHead(500).end(),
    );
  const server = tls ? createTlsServer(tls, listener) : createServer(listener);
  const address = await listen(server, host, settings.SCANTWIN_METRICS_PORT);
  return {
    addresses: { metrics: `${runtime.scheme}://${address}/metrics` },
    close() {
      server.close();
      server.closeAllConnections();
      return Promise.resolve();
    },
  };
}
