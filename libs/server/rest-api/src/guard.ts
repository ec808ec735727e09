import { bearerMatches, isLoopback } from '@scantwin/runtime';
import type { RequestHandler } from 'express';
import { DASHBOARD_FILES } from './dashboard';

/** A job's file that is opened as a page gets an origin of its own, and can reach nothing. */
const SANDBOX =
  "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/**
 * The token rule, and two more for browsers. A page on another site may send requests here, so its Origin is refused;
 * and it may point its own name at this machine, so without a token only loopback names are answered.
 */
export const guard =
  (token: string | undefined): RequestHandler =>
  (request, response, next) => {
    const { host = '', origin, authorization } = request.headers;
    const refuse = (status: number, error: string): void => void response.status(status).json({ error });
    response.set({
      'x-content-type-options': 'nosniff',
      'cross-origin-resource-policy': 'same-origin',
      'content-security-policy': SANDBOX,
    });
    if (request.path === '/healthz') return next();
    if (token === undefined && !isLoopback(host.replace(/:\d+$/, '')))
      return refuse(403, 'without a token, the API answers only to a loopback name');
    if (DASHBOARD_FILES.has(request.path)) return next();
    // An image or a link on another site sends no Origin.
    const isForeign = ['cross-site', 'same-site'].includes(request.get('sec-fetch-site') ?? '');
    if (isForeign || (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host))
      return refuse(403, 'requests from other sites are refused');
    if (!bearerMatches(token, authorization))
      return refuse(
        401,
        'scan-api needs its token: send "authorization: Bearer TOKEN", or set SCANTWIN_TOKEN',
      );
    next();
  };
