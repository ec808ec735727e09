import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { messageOf } from '@scantwin/diagnostics';

export const LOOPBACK = '127.0.0.1';

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const MAX_TRIES = 3;

/**
 * The services must know each other's ports before any of them starts, and another program can take one meanwhile. So if
 * `start` fails with a message that names one of the ports, it is tried again with others.
 */
export async function withFreePorts<Result>(
  count: number,
  start: (ports: readonly number[]) => Promise<Result>,
): Promise<Result> {
  for (let tries = 1; ; tries++) {
    const ports = await freePorts(count);
    try {
      return await start(ports);
    } catch (error) {
      const numbers = messageOf(error).match(/\d+/g) ?? [];
      const wasTaken = numbers.some((number) => ports.includes(Number(number)));
      if (!wasTaken || tries === MAX_TRIES) throw error;
    }
  }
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
