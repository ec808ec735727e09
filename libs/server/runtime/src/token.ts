import { readFileSync } from 'node:fs';
import { InputError } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';
import type { Environment } from './settings';

function secretFrom(what: string, given: string | undefined, file: string | undefined): string | undefined {
  let secret = given || undefined;
  try {
    secret ??= file ? readFileSync(file, 'utf8').trim() : undefined;
  } catch (error) {
    throw fileError(`read ${what} in`, file as string, error);
  }
  if (secret !== undefined && !/^[\x21-\x7e]+$/.test(secret))
    throw new InputError(`${what} must be printable ASCII, with no spaces`);
  return secret;
}

/** The token that services and their clients share, from the environment or from the file that it names. */
export const tokenFrom = (environment: Environment): string | undefined =>
  secretFrom('the token', environment.SCANTWIN_TOKEN, environment.SCANTWIN_TOKEN_FILE);

/** The token that only the API and its workers have. */
export function workerTokenFrom(environment: Environment): string | undefined {
  const { SCANTWIN_WORKER_TOKEN: given, SCANTWIN_WORKER_TOKEN_FILE: file } = environment;
  const token = secretFrom("the workers' token", given, file);
  if (token !== undefined && token === tokenFrom(environment))
    throw new InputError('SCANTWIN_WORKER_TOKEN must differ from SCANTWIN_TOKEN, which every client has');
  return token;
}
