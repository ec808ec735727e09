import { Metadata, type ServiceError, status } from '@grpc/grpc-js';
import {
  AccessError,
  InputError,
  LimitError,
  messageOf,
  NotFoundError,
  RunError,
  UnavailableError,
} from '@scantwin/diagnostics';

/** The most specific first. */
const KINDS = [
  [InputError, status.INVALID_ARGUMENT],
  [UnavailableError, status.UNAVAILABLE],
  [NotFoundError, status.NOT_FOUND],
  [LimitError, status.RESOURCE_EXHAUSTED],
  [RunError, status.FAILED_PRECONDITION],
] as const;

/** Marks a status that a service sent on purpose, as against one that the transport made. */
const OURS = 'scantwin-error';

/** A service that has the wrong address or token for another is not available; its client has done nothing wrong. */
const codeOf = (error: unknown): status =>
  error instanceof AccessError
    ? status.UNAVAILABLE
    : (KINDS.find(([kind]) => error instanceof kind)?.[1] ?? status.INTERNAL);

export function toStatus(error: unknown): {
  code: status;
  message: string;
  details: string;
  metadata: Metadata;
} {
  const metadata = new Metadata();
  metadata.set(OURS, '1');
  const details = messageOf(error);
  return {
    code: codeOf(error),
    message: details,
    details,
    metadata,
  };
}

/** The error that a caller sees. `peer` names who was called. */
export function fromStatus(error: unknown, peer: string): unknown {
  const { code, details, metadata } = error as Partial<ServiceError>;
  if (typeof code !== 'number' || details === undefined) return error;
  if (code === status.UNAUTHENTICATED) return new AccessError(`${peer} needs its token: set SCANTWIN_TOKEN`);
  if (code === status.UNIMPLEMENTED)
    return new AccessError(`${peer} is some other service: check the address`);
  if (metadata?.get(OURS).length)
    return new (KINDS.find(([, known]) => known === code)?.[0] ?? RunError)(details, { cause: error });
  if (code === status.RESOURCE_EXHAUSTED && /larger than max/.test(details))
    return new InputError(`a message to or from ${peer} is too large (${details})`);
  const cause =
    /E[A-Z]{4,}/.exec(details)?.[0] ?? (code === status.DEADLINE_EXCEEDED ? 'it does not answer' : details);
  return new UnavailableError(`${peer} is not available (${cause})`, { cause: error });
}
