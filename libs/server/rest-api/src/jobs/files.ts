import { unknownName } from '@scantwin/diagnostics';
import { SCAN_FILES } from '@scantwin/driver';
import type { Request, Response } from 'express';

/** A file as a body, in the OpenAPI document. */
export const FILE_CONTENT = { 'application/octet-stream': {} };

/** Leaving this early leaves the connection open for an answer. */
export const bodyOf = (request: Request): AsyncIterable<Uint8Array> =>
  request.iterator({ destroyOnReturn: false });

export function resultNamed(name: string): string {
  if (!SCAN_FILES.some((known) => known === name)) throw unknownName('file', name, SCAN_FILES);
  return name;
}

export const sendFile = (response: Response, file: string): Promise<void> =>
  new Promise((resolve, reject) =>
    response.sendFile(file, { dotfiles: 'allow' }, (error) =>
      error && !response.headersSent ? reject(error) : resolve(),
    ),
  );
