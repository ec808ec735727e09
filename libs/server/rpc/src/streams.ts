import type { Readable, Writable } from 'node:stream';
import { RunError } from '@scantwin/diagnostics';

type ServerCall = { readonly cancelled: boolean };
export type ServerStream = Writable & ServerCall;

export const notRead = (patienceMs: number): RunError =>
  new RunError(`the client has read nothing for ${patienceMs / 1e3} s`);

const gone = (): RunError => new RunError('the client has gone');

/** Sleeps in a server stream's handler. It throws as soon as the client has gone. */
export function pause(call: ServerStream, ms: number): Promise<void> {
  return new Promise((resolve, reject) => {
    if (call.cancelled) return reject(gone());
    const onCancelled = (): void => {
      clearTimeout(timer);
      reject(gone());
    };
    const timer = setTimeout(() => {
      call.off('cancelled', onCancelled);
      resolve();
    }, ms);
    call.once('cancelled', onCancelled);
  });
}

/**
 * Writes one message of a server stream, and waits until it has left. That is the back-pressure, and it frees the
 * message's buffers for the next block. It throws if the client has gone, or reads nothing for `patienceMs`.
 */
export function send<Message>(call: ServerStream, message: Message, patienceMs: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const finish = (problem?: RunError): void => {
      clearTimeout(timer);
      call.off('cancelled', onCancelled);
      if (problem === undefined) resolve();
      else reject(problem);
    };
    const onCancelled = (): void => finish(gone());
    const timer = setTimeout(() => finish(notRead(patienceMs)), patienceMs);
    if (call.cancelled) return onCancelled();
    call.once('cancelled', onCancelled);
    call.write(message, () => finish());
  });
}

function within<Value>(read: Promise<Value>, patienceMs: number | undefined): Promise<Value> {
  if (patienceMs === undefined) return read;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new RunError(`the client has sent nothing for ${patienceMs / 1e3} s`)),
      patienceMs,
    );
    read.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

/**
 * A client's messages. Leaving the loop leaves the call open, so that it can still be answered. It throws if the client
 * has gone, or sends nothing for `patienceMs`.
 */
export async function* incoming<Message>(
  call: Readable & ServerCall,
  patienceMs?: number,
): AsyncGenerator<Message> {
  const messages = call.iterator({ destroyOnReturn: false }) as AsyncIterator<Message, undefined>;
  try {
    for (let next; !(next = await within(messages.next(), patienceMs)).done;) yield next.value;
  } catch (error) {
    if (!call.cancelled) throw error;
  } finally {
    // Not awaited: it queues behind a read that may never end.
    messages.return?.().catch(() => undefined);
  }
  if (call.cancelled) throw gone();
}
