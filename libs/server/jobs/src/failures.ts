import {
  AccessError,
  InputError,
  LimitError,
  NotFoundError,
  RunError,
  UnavailableError,
} from '@scantwin/diagnostics';

/** A service is away, full or wrongly named, or has restarted and lost the board. The job is not to blame. */
export const isOutage = (error: unknown): boolean =>
  [UnavailableError, AccessError, NotFoundError, LimitError].some((kind) => error instanceof kind);

/**
 * Scans are deterministic, so bad input and the driver's own verdicts, such as lines that never come, would be the same at
 * every attempt. A `RunError` that passes on a failure of the machine or of a service has that failure as its `cause`.
 */
export const mustRepeat = (error: unknown): boolean =>
  !isOutage(error) &&
  (error instanceof InputError || (error instanceof RunError && error.cause === undefined));
