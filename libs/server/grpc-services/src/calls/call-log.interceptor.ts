import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { from, lastValueFrom, type Observable, toArray } from 'rxjs';
import { CallLog, type LoggedCall } from './call-log';

/** Has a handler's calls logged at this level, and counted. */
export const Logged = Reflector.createDecorator<LoggedCall['level']>();

@Injectable()
export class CallLogInterceptor implements NestInterceptor {
  constructor(
    @Inject(Reflector) private readonly reflector: Reflector,
    @Inject(CallLog) private readonly log: CallLog,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const handler = context.getHandler();
    const level = this.reflector.get(Logged, handler) as LoggedCall['level'] | undefined;
    if (level === undefined) return next.handle();

    // `@GrpcMethod` names the method after its handler in the same way.
    const method = handler.name[0].toUpperCase() + handler.name.slice(1);
    const { boardId } = context.switchToRpc().getData<{ boardId?: string }>();
    // Nest unsubscribes when a client goes away, so `tap` would miss how such a call ends. Collecting holds back one
    // answer at most, because streams write to the raw call.
    const answers = await this.log.record({ method, boardId, level }, () =>
      lastValueFrom(next.handle().pipe(toArray())),
    );
    return from(answers);
  }
}
