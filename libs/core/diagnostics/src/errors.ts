import { closest } from 'fastest-levenshtein';

/** What the caller gave cannot be used. Trying again will not help. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** A service's address or token is wrong. To a command that is bad input; to a job, or a service's client, it is an outage. */
export class AccessError extends InputError {}

/** The input was usable, but the run failed. */
export class RunError extends Error {
  override readonly name: string = 'RunError';
}

/** A service, or Redis, cannot be reached. The message names it. */
export class UnavailableError extends RunError {
  override readonly name = 'UnavailableError';
}

/** The board or job is unknown, or has expired. */
export class NotFoundError extends RunError {
  override readonly name = 'NotFoundError';
}

/** There is no capacity now for another board or job. */
export class LimitError extends RunError {
  override readonly name = 'LimitError';
}

export const messageOf = (error: unknown): string =>
  typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);

const MAX_LISTED = 8;
const MAX_QUOTED = 60;

/** An error for a name that is not among `valid`, which offers the nearest one. */
export function unknownName(kind: string, name: string, valid: readonly string[]): InputError {
  const shown = name.slice(0, MAX_QUOTED);
  if (valid.length === 0) return new InputError(`unknown ${kind} "${shown}": there are none here`);
  const folded = valid.map((candidate) => candidate.toLowerCase());
  const nearest = valid[folded.indexOf(closest(shown.toLowerCase(), folded))];
  const all = valid.length > 1 && valid.length <= MAX_LISTED ? ` (one of ${valid.join(', ')})` : '';
  return new InputError(`unknown ${kind} "${shown}"; did you mean "${nearest}"?${all}`);
}
