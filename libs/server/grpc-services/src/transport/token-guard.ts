import * as grpc from '@grpc/grpc-js';
import { bearerMatches } from '@scantwin/runtime';

/**
 * Refuses a call without the token, except a health check. It is part of the transport, because a Nest guard would run only
 * after the request had been read and decoded, and would never see reflection.
 */
export function tokenGuard(token: string): grpc.ServerInterceptor {
  return ({ path }, call) => {
    const listener = new grpc.ServerListenerBuilder()
      .withOnReceiveMetadata((metadata, next) => {
        const isOpen = path.startsWith('/grpc.health.');
        if (isOpen || bearerMatches(token, metadata.get('authorization')[0])) next(metadata);
        else
          call.sendStatus({
            code: grpc.status.UNAUTHENTICATED,
            details: 'send "authorization: Bearer TOKEN"',
          });
      })
      .build();
    const responder = new grpc.ResponderBuilder().withStart((next) => next(listener)).build();
    return new grpc.ServerInterceptingCall(call, responder);
  };
}
