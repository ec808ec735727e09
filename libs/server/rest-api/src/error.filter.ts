import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Inject } from '@nestjs/common';
import {
  InputError,
  LimitError,
  messageOf,
  NotFoundError,
  RunError,
  UnavailableError,
} from '@scantwin/diagnostics';
import { ConflictError } from '@scantwin/jobs';
import { Runtime } from '@scantwin/runtime';
import type { Response } from 'express';
import { missingToken, TokenGuard } from './access/token.guard';

/** The most specific first. */
const STATUSES = [
  [ConflictError, 409],
  [InputError, 400],
  [NotFoundError, 404],
  [LimitError, 429],
  [UnavailableError, 503],
  [RunError, 500],
] as const;

/** Undefined for an error that nobody expected. */
function statusOf(error: unknown): number | undefined {
  const known = STATUSES.find(([kind]) => error instanceof kind);
  if (known) return known[1];
  if (error instanceof HttpException) return error.getStatus();
  // Express and its body parser mark their own errors so.
  return (error as { status?: number }).status;
}

/** Every error is `{ "error": "what went wrong" }`. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    @Inject(Runtime) private readonly runtime: Runtime,
    @Inject(TokenGuard) private readonly guard: TokenGuard,
  ) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    // No guard runs for a path that is unknown or malformed, and a missing token is still the first thing to say.
    const error = this.guard.admits(response.req) ? thrown : missingToken();
    const status = statusOf(error);
    if (status === undefined) this.runtime.logger.error({ err: error }, 'a request failed');
    if (response.headersSent) return void response.destroy();
    // A client that is still sending reads the answer only if the rest of its upload is taken.
    response.req.resume();
    response.status(status ?? 500).json({
      error: status === undefined ? 'a fault in scan-api; its log has the details' : messageOf(error),
    });
  }
}
