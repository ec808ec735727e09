import { once } from 'node:events';
import { get } from 'node:http';
import { describe, expect, it } from '@jest/globals';
import { makeCertificate, scratchFolder } from '@scantwin/test-support';
import { Runtime, serveMetrics } from '.';

describe('a metrics port with no token', () => {
  it('gives metrics only to a loopback name, and probes to any', async () => {
    const runtime = new Runtime('test', { SCANTWIN_METRICS_PORT: '0' });
    const server = await serveMetrics(runtime, 0);
    const statusOf = async (route, host) => {
      const [response] = await once(
        get(new URL(route, server.addresses.metrics), { headers: { host } }),
        'response',
      );
      return response.resume().statusCode;
    };
    try {
      expect(await statusOf('/metrics', 'localhost:9461')).toBe(200);
      expect(await statusOf('/metrics', 'other.example')).toBe(403);
      expect(await statusOf('/readyz', 'other.example')).toBe(200);
      runtime.readiness.noteStopping();
      expect(await statusOf('/readyz', 'other.example')).toBe(503);
      expect(await statusOf('/healthz', 'other.example')).toBe(200);
    } finally {
      await server.close();
    }
  });
});

describe('a runtime', () => {
  const folder = scratchFolder();

  it('refuses TLS files that cannot work, and names the cause', () => {
    const [one, two] = ['one', 'two'].map((name) => makeCertificate(folder, name, 'DNS:localhost'));
    const start = (cert, key, ca) => () =>
      new Runtime('test', {
        SCANTWIN_TLS_CERT_FILE: cert,
        SCANTWIN_TLS_KEY_FILE: key,
        SCANTWIN_TLS_CA_FILE: ca,
      });
    expect(start(one.certFile)).toThrow('needs both');
    expect(start(one.certFile, two.keyFile)).toThrow('is not the unencrypted PEM key of');
    expect(start(one.keyFile, one.keyFile)).toThrow('holds no certificate');
    expect(start(one.certFile, one.keyFile, `${folder}/none`)).toThrow('read the TLS certificate in');
  });

  it("refuses a workers' token that clients have too", () => {
    expect(() => new Runtime('test', { SCANTWIN_TOKEN: 'a', SCANTWIN_WORKER_TOKEN: 'a' })).toThrow(
      'must differ',
    );
  });
});
