import { isHostAllowed } from '@scantwin/runtime';
import type { Request, RequestHandler } from 'express';
import { isOpen, isProbe } from './open-paths';

/** A job's file that is opened as a page gets an origin of its own, and can reach nothing. */
const SANDBOX =
  "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

function isFromAnotherSite(request: Request): boolean {
  // An image or a link on another site sends no Origin.
  if (['cross-site', 'same-site'].includes(request.get('sec-fetch-site') ?? '')) return true;
  const { host = '', origin } = request.headers;
  return origin !== undefined && origin.replace(/^https?:\/\//, '') !== host;
}

function refusalOf(request: Request, token: string | undefined): string | undefined {
  if (isProbe(request.path)) return undefined;
  if (!isHostAllowed(token, request.headers.host))
    return 'without a token, the API answers only to a loopback name';
  if (!isOpen(request.path) && isFromAnotherSite(request)) return 'requests from other sites are refused';
  return undefined;
}

/**
 * Two rules for browsers. A page on another site may send requests here, so its Origin is refused; and it may point its own
 * name at this machine, so without a token only loopback names are answered.
 */
export function browserRules(token: string | undefined): RequestHandler {
  return (request, response, next) => {
    response.set({
      'x-content-type-options': 'nosniff',
      'cross-origin-resource-policy': 'same-origin',
      'content-security-policy': SANDBOX,
    });
    const error = refusalOf(request, token);
    if (error === undefined) next();
    else response.status(403).json({ error });
  };
}
