import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';

/** An HTTP header, and a key of gRPC metadata. */
export const REQUEST_ID_HEADER = 'x-request-id';

const current = new AsyncLocalStorage<string>();

/** The id that a caller gave, if it is fit for a log and a header, or else a new one. */
export const requestIdFrom = (given: unknown): string =>
  typeof given === 'string' && /^[\x21-\x7e]{1,128}$/.test(given) ? given : randomUUID();

/** Every log line that `work` writes has the id, and every call that it makes passes the id on. */
export const withRequestId = <Result>(id: string, work: () => Result): Result => current.run(id, work);

export const currentRequestId = (): string | undefined => current.getStore();
