import { createServer } from 'node:http';
import { z } from 'zod';
import { bearerMatches } from './access';
import { listen } from './listen';
import type { Running } from './program';
import type { Runtime } from './runtime';
import { setting } from './settings';

/** For a program with no HTTP of its own. Serves `/metrics`, and `/healthz`, which needs no token. */
export async function serveMetrics(
  runtime: Runtime,
  usualPort: number,
  isHealthy: () => boolean = () => true,
): Promise<Running> {
  const { host, token, metrics } = runtime;
  const settings = runtime.settings(z.object({ SCANTWIN_METRICS_PORT: setting.port(usualPort) }));
  const server = createServer((request, response) => {
    if (request.url === '/healthz') response.writeHead(isHealthy() ? 200 : 503).end();
    else if (!bearerMatches(token, request.headers.authorization)) response.writeHead(401).end();
    else if (request.url !== '/metrics') response.writeHead(404).end();
    else
      metrics.text().then(
        (text) => response.writeHead(200, { 'content-type': metrics.contentType }).end(text),
        () => response.writeHead(500).end(),
      );
  });
  const address = await listen(server, host, settings.SCANTWIN_METRICS_PORT);
  return {
    addresses: { metrics: `http://${address}/metrics` },
    close() {
      server.close();
      server.closeAllConnections();
      return Promise.resolve();
    },
  };
}
