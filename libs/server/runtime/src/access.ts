import { createHash, timingSafeEqual } from 'node:crypto';
import { InputError } from '@scantwin/diagnostics';

const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);

export const joinAddress = (host: string, port: number): string =>
  `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** Anything but loopback needs a token. */
export function checkExposure(host: string, token: string | undefined): void {
  if (isLoopback(host) || token !== undefined) return;
  throw new InputError(`listening on ${host} needs a token: set SCANTWIN_TOKEN or SCANTWIN_TOKEN_FILE`);
}

/** A page on another site may point its own name at this machine, so without a token only loopback names are answered. */
export const isHostAllowed = (token: string | undefined, hostHeader = ''): boolean =>
  token !== undefined || isLoopback(hostHeader.replace(/:\d+$/, ''));

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Whether an `authorization` header carries the token, if there is one to carry. */
export const bearerMatches = (token: string | undefined, header: unknown): boolean =>
  token === undefined ||
  (typeof header === 'string' && timingSafeEqual(digest(header), digest(`Bearer ${token}`)));
