import { messageOf } from '@scantwin/diagnostics';
import type * as Wire from './generated/messages';
import { Peer, type PeerOptions, resolveLinkAddress } from './peer';

export type ServiceStatus = Wire.ServiceStatus__Output;

/** The four services, in the order in which `GetStatus` lists them. */
export const STAGES = [
  'analog-front-end',
  'timing-generator',
  'calibration-controller',
  'lvds-link',
] as const;
export type Stage = (typeof STAGES)[number];

const TIMEOUT_MS = 3000;
/** The front end asks two more services, and must have the time to say that one of them does not answer. */
const FRONT_END_TIMEOUT_MS = 5000;

/** A service that cannot be reached is an entry with an `error`. */
export async function statusOf(
  options: PeerOptions & { timeoutMs?: number },
): Promise<Wire.GetStatusResponse__Output> {
  const peer = new Peer('StatusService', options);
  try {
    return await peer.call('GetStatus', {}, options.timeoutMs ?? TIMEOUT_MS);
  } catch (error) {
    return {
      linkAddress: '',
      services: [
        {
          name: options.name,
          error: messageOf(error),
          process: '',
          cpuSeconds: 0,
          busySeconds: 0,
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

/** Why these answers do not show each of the named services at work. Undefined if they do. */
export function problemIn(found: readonly ServiceStatus[], names: readonly string[]): string | undefined {
  const missing = names.find((wanted) => !found.some(({ name }) => name === wanted));
  return (
    found.find((service) => service.error)?.error ??
    (missing && `the address given for ${missing} is some other service's: check it`)
  );
}

type Access = Pick<PeerOptions, 'token' | 'tls'>;

/** The front end, and the two services that it calls. */
export const frontEndStatus = (
  address: string,
  { token, tls }: Access,
): Promise<Wire.GetStatusResponse__Output> =>
  statusOf({ name: 'analog-front-end', address, token, tls, timeoutMs: FRONT_END_TIMEOUT_MS });

/** All the services behind a front end. */
export async function stackStatus(
  address: string,
  { token, tls, linkAddress }: Access & { linkAddress?: string },
): Promise<ServiceStatus[]> {
  const { services, linkAddress: published } = await frontEndStatus(address, { token, tls });
  if (published === '' || services.some(({ name }) => name === 'lvds-link')) return services;
  const link = await statusOf({
    name: 'lvds-link',
    address: linkAddress ?? resolveLinkAddress(published, address),
    token,
    tls,
  });
  return [...services, ...link.services];
}

/** A service that is left alone uses about a hundredth of a core. */
const MIN_WORKING_SHARE = 0.05;

/** Makes a probe that says whether any of the services has been computing since it was last asked. */
export function workProbe(status: () => Promise<ServiceStatus[]>): () => Promise<boolean> {
  let last = { atSeconds: 0, services: [] as ServiceStatus[] };
  return async () => {
    const before = last;
    last = { services: await status(), atSeconds: performance.now() / 1e3 };
    const minCpuSeconds = MIN_WORKING_SHARE * (last.atSeconds - before.atSeconds);
    return last.services.some(({ name, cpuSeconds }) =>
      before.services.some(
        (earlier) =>
          earlier.name === name && !earlier.error && cpuSeconds - earlier.cpuSeconds > minCpuSeconds,
      ),
    );
  };
}
