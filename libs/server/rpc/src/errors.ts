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

/** What matters in grpc-js's account of a failed connection. */
function causeIn(details: string): string {
  const last = /Last error: (?:Error(?: \[\w+\])?: )?(.*?)(?:\. Resolution note|$)/s.exec(details)?.[1];
  if (last && /certificate/.test(last)) return `TLS: ${last}; see SCANTWIN_TLS_CA_FILE`;
  if (last && /SSL routines|before secure TLS/.test(last))
    return 'it does not speak TLS, and a SCANTWIN_TLS_ variable is set here';
  const cause = /E[A-Z]{4,}/.exec(details)?.[0];
  const isHungUp = last !== undefined && (cause === undefined || cause === 'ECONNRESET' || cause === 'EPIPE');
  return isHungUp
    ? `${cause ?? 'the connection failed'}; if it uses TLS, set SCANTWIN_TLS_CA_FILE`
    : (cause ?? details);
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
  const cause = code === status.DEADLINE_EXCEEDED ? 'it does not answer' : causeIn(details);
  return new UnavailableError(`${peer} is not available (${cause})`, { cause: error });
}
