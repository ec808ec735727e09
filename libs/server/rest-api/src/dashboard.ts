import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RequestHandler } from 'express';

/** They hold no data, and a browser must have them before it can ask for the token. */
export const DASHBOARD_FILES: ReadonlyMap<string, string> = new Map([
  ['/', 'index.html'],
  ...['main.js', 'main.css', 'icon.svg', 'licences.txt'].map((name) => [`/dashboard/${name}`, name] as const),
]);

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export const dashboard: RequestHandler = (request, response, next) => {
  const name = DASHBOARD_FILES.get(request.path);
  if (name === undefined || !['GET', 'HEAD'].includes(request.method)) return next();
  const dist = process.env.SCANTWIN_DIST ?? fileURLToPath(new URL('.', import.meta.url));
  response
    .set({ 'content-security-policy': POLICY, 'referrer-policy': 'same-origin', 'cache-control': 'no-cache' })
    .sendFile(name, { root: path.join(dist, 'dashboard') });
};
