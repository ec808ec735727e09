import {
  type CanActivate,
  type ExecutionContext,
  Inject,
  Injectable,
  UnauthorizedException,
} from '@nestjs/common';
import { bearerMatches, Runtime } from '@scantwin/runtime';
import type { Request } from 'express';
import { isOpen } from './open-paths';

export const missingToken = (): UnauthorizedException =>
  new UnauthorizedException(
    'scan-api needs its token: send "authorization: Bearer TOKEN", or set SCANTWIN_TOKEN',
  );

/** If the server has a token, every route but the open ones needs it, or the workers' token. */
@Injectable()
export class TokenGuard implements CanActivate {
  constructor(@Inject(Runtime) private readonly runtime: Runtime) {}

  canActivate(context: ExecutionContext): boolean {
    if (!this.admits(context.switchToHttp().getRequest<Request>())) throw missingToken();
    return true;
  }

  admits(request: Request): boolean {
    const { token, workerToken } = this.runtime;
    const { authorization } = request.headers;
    const isWorker = workerToken !== undefined && bearerMatches(workerToken, authorization);
    return isOpen(request.path) || isWorker || bearerMatches(token, authorization);
  }
}
