import { messageOf } from '@scantwin/diagnostics';
import type * as Wire from './generated/messages';
import { Peer, type PeerOptions, resolveLinkAddress } from './peer';

export type ServiceStatus = Wire.ServiceStatus__Output;

const TIMEOUT_MS = 3000;

/** A service that cannot be reached is an entry with an `error`. */
export async function statusOf(options: PeerOptions): Promise<Wire.GetStatusResponse__Output> {
  const peer = new Peer('StatusService', options);
  try {
    return await peer.call('GetStatus', {}, TIMEOUT_MS);
  } catch (error) {
    return {
      linkAddress: '',
      services: [
        {
          name: options.name,
          error: messageOf(error),
          cpuSeconds: 0,
          samples: 0,
          memoryBytes: 0,
          peakMemoryBytes: 0,
        },
      ],
    };
  } finally {
    peer.close();
  }
}

/** All the services behind a front end. */
export async function stackStatus(
  address: string,
  { token, linkAddress }: { token?: string; linkAddress?: string },
): Promise<ServiceStatus[]> {
  const { services, linkAddress: published } = await statusOf({ name: 'analog-front-end', address, token });
  if (published === '' || services.some(({ name }) => name === 'lvds-link')) return services;
  const link = await statusOf({
    name: 'lvds-link',
    address: linkAddress ?? resolveLinkAddress(published, address),
    token,
  });
  return [...services, ...link.services];
}
