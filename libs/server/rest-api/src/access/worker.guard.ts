import { type CanActivate, type ExecutionContext, HttpException, Inject, Injectable } from '@nestjs/common';
import { bearerMatches, Runtime } from '@scantwin/runtime';
import type { Request } from 'express';

/** If the server has a token for workers, a route with this guard takes no other. */
@Injectable()
export class WorkerGuard implements CanActivate {
  constructor(@Inject(Runtime) private readonly runtime: Runtime) {}

  canActivate(context: ExecutionContext): boolean {
    const { authorization } = context.switchToHttp().getRequest<Request>().headers;
    if (bearerMatches(this.runtime.workerToken, authorization)) return true;
    throw new HttpException(
      "only a worker may do this: it needs scan-api's SCANTWIN_WORKER_TOKEN",
      authorization === undefined ? 401 : 403,
    );
  }
}
