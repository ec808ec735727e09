import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import { explainIssues } from '@scantwin/board-file';
import {
  InputError,
  LimitError,
  messageOf,
  NotFoundError,
  RunError,
  UnavailableError,
} from '@scantwin/diagnostics';
import { ConflictError } from '@scantwin/jobs';
import type { Logger } from '@scantwin/runtime';
import type { Response } from 'express';
import type { z } from 'zod';

/** The most specific first. */
const STATUSES = [
  [ConflictError, 409],
  [InputError, 400],
  [NotFoundError, 404],
  [LimitError, 429],
  [UnavailableError, 503],
  [RunError, 500],
] as const;

/** Every error is `{ "error": "what went wrong" }`. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const given = error instanceof HttpException ? error.getStatus() : (error as { status?: number }).status;
    const status = STATUSES.find(([kind]) => error instanceof kind)?.[1] ?? given;
    if (status === undefined) this.logger.error({ err: error }, 'a request failed');
    if (response.headersSent) return void response.destroy();
    // A client that is still sending reads the answer only if the rest of its upload is taken.
    response.req.resume();
    response.status(status ?? 500).json({
      error: status === undefined ? 'a fault in scan-api; its log has the details' : messageOf(error),
    });
  }
}

export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  if (value === undefined) throw new InputError('send a JSON body, with "content-type: application/json"');
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new InputError(explainIssues(schema, result.error.issues).message);
}
