import { readFileSync } from 'node:fs';
import { InputError } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';

/** The token that services and their clients share, from the environment or from the file that it names. */
export function tokenFrom({
  SCANTWIN_TOKEN: given,
  SCANTWIN_TOKEN_FILE: file,
}: Readonly<Record<string, string | undefined>>): string | undefined {
  let token = given || undefined;
  try {
    token ??= file ? readFileSync(file, 'utf8').trim() : undefined;
  } catch (error) {
    throw fileError('read the token in', file as string, error);
  }
  if (token !== undefined && !/^[\x21-\x7e]+$/.test(token))
    throw new InputError('the token must be printable ASCII, with no spaces');
  return token;
}
