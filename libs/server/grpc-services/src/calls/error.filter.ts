import { Catch, type RpcExceptionFilter } from '@nestjs/common';
import { toStatus } from '@scantwin/rpc';
import { type Observable, throwError } from 'rxjs';

/** Turns an error into the gRPC status of its kind. */
@Catch()
export class ErrorFilter implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => toStatus(error));
  }
}
