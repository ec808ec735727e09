// A container's health check: whether its service is ready. scan-api has no metrics port: it answers on its own.
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { get as getOverTls } from 'node:https';

const { env } = process;
const token = env.SCANTWIN_TOKEN_FILE && readFileSync(env.SCANTWIN_TOKEN_FILE, 'utf8').trim();
const options = {
  host: '127.0.0.1',
  port: env.SCANTWIN_METRICS_PORT || env.SCANTWIN_PORT,
  path: '/readyz',
  // With the token, the answer gives the reason, which `docker inspect` then shows.
  headers: token ? { authorization: `Bearer ${token}` } : {},
};
// The server is this container's own, so it must show its own certificate, under any name.
const tls = env.SCANTWIN_TLS_CERT_FILE && {
  ca: readFileSync(env.SCANTWIN_TLS_CERT_FILE),
  allowPartialTrustChain: true,
  checkServerIdentity: () => undefined,
};

(tls ? getOverTls : get)({ ...options, ...tls }, async (response) => {
  console.log(`/readyz answers ${response.statusCode} ${(await response.toArray()).join('')}`);
  process.exit(response.statusCode === 200 ? 0 : 1);
}).on('error', (error) => {
  console.error(error.message);
  process.exit(1);
});
