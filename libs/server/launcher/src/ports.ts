import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** The services must know each other's ports before any of them starts. */
export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function isFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, LOOPBACK);
  try {
    await once(server, 'listening');
  } catch {
    return false;
  }
  await once(server.close(), 'close');
  return true;
}

/** The front end's, when it runs alone. */
const USUAL_METRICS_PORT = 9461;

/** A port for each of `count` processes, counted from `first`. 0 is any, and so is a usual port that is taken. */
export function metricsPorts(first: number | 'usual', count: number): Promise<number[]> {
  return Promise.all(
    Array.from({ length: count }, async (_, index) => {
      if (first !== 'usual') return first === 0 ? 0 : first + index;
      const usual = USUAL_METRICS_PORT + index;
      return (await isFree(usual)) ? usual : 0;
    }),
  );
}
