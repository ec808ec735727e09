import { Metadata } from '@grpc/grpc-js';
import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { REQUEST_ID_HEADER, requestIdFrom, withRequestId } from '@scantwin/runtime';
import type { Observable } from 'rxjs';

/** Runs each handler under its caller's request id. */
@Injectable()
export class RequestIdInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    // A handler gets a request and its metadata, or else a raw call.
    const [first, second] = context.getArgs<[{ metadata?: Metadata }, unknown]>();
    const metadata = second instanceof Metadata ? second : first.metadata;
    return withRequestId(requestIdFrom(metadata?.get(REQUEST_ID_HEADER)[0]), () => next.handle());
  }
}
