import { REQUEST_ID_HEADER, requestIdFrom, type Runtime, withRequestId } from '@scantwin/runtime';
import type { RequestHandler } from 'express';

const BUCKETS_SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60, 300];
const MAX_PATH_LENGTH = 256;
/** As in nginx: the connection closed before there was an answer. */
const NO_ANSWER = 499;
/** Programs ask these every few seconds, so a success is logged at `debug`. */
const POLLED_PATHS = ['/healthz', '/readyz', '/metrics', '/v1/worker', '/v1/pipeline'];

/**
 * Gives each request its id, and logs and counts the request when it ends. It is the first middleware, because an
 * interceptor would not see what the browser rules, the body parser or a guard refuses.
 */
export function accessLog({ logger, metrics }: Runtime): RequestHandler {
  const requests = metrics.counter('scantwin_http_requests_total', 'REST requests that have ended', [
    'method',
    'route',
    'status',
  ]);
  const durations = metrics.histogram(
    'scantwin_http_request_duration_seconds',
    'How long a REST request took, with its upload and its answer',
    BUCKETS_SECONDS,
    ['method', 'route'],
  );
  return (request, response, next) => {
    const requestId = requestIdFrom(request.get(REQUEST_ID_HEADER));
    const { method } = request;
    // The query is left out: it can hold a whole board file.
    const path = request.path.slice(0, MAX_PATH_LENGTH);
    const client = request.socket.remoteAddress;
    const stopTimer = durations.startTimer();
    response.set(REQUEST_ID_HEADER, requestId).once('close', () => {
      // A route's pattern, since a label for each path would grow without end.
      const route = (request.route as { path: unknown } | undefined)?.path?.toString() ?? 'none';
      const status = response.headersSent ? response.statusCode : NO_ANSWER;
      const ms = Math.round(1e3 * stopTimer({ method, route }));
      requests.inc({ method, route, status });
      const level = status < 400 && POLLED_PATHS.includes(path) ? 'debug' : 'info';
      const isCutShort = !response.writableFinished || undefined;
      logger[level]({ requestId, method, path, status, ms, client, isCutShort }, 'request');
    });
    withRequestId(requestId, next);
  };
}
