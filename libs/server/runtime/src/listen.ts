import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { joinAddress } from './access';

export function cannotListen(host: string, port: number, error: unknown): InputError {
  const message = messageOf(error);
  const reason = message.includes('EADDRINUSE') ? 'another program is using that port' : message;
  return new InputError(`cannot listen on ${joinAddress(host, port)}: ${reason}`);
}

/** Starts a server, and gives its HOST:PORT. Port 0 takes any free port. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw cannotListen(host, port, error);
  }
  return joinAddress(host, (server.address() as AddressInfo).port);
}
