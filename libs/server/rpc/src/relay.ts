import { Client, credentials, type MethodDefinition } from '@grpc/grpc-js';
import { CHANNEL_OPTIONS } from './connection';
import { notePassed } from './garbage';
import { withShortQueue } from './peer';

export interface RelayRequest {
  readonly blocks: number;
  /** The size of a block on this hop, and then on each hop behind it. */
  readonly blockBytes: readonly number[];
}

/** The benchmark's baseline: bare bytes over gRPC, with no protobuf and no model. It is no part of the public API. */
export const RELAY: MethodDefinition<RelayRequest, Buffer> = {
  path: '/scantwin.Relay/Stream',
  requestStream: false,
  responseStream: true,
  requestSerialize: (request) => Buffer.from(JSON.stringify(request)),
  requestDeserialize: (bytes) => JSON.parse(bytes.toString()) as RelayRequest,
  responseSerialize: notePassed,
  responseDeserialize: notePassed,
};

export async function* relayed(address: string, request: RelayRequest): AsyncGenerator<Buffer> {
  const client = new Client(address, credentials.createInsecure(), CHANNEL_OPTIONS);
  try {
    yield* withShortQueue(() =>
      client.makeServerStreamRequest(RELAY.path, RELAY.requestSerialize, RELAY.responseDeserialize, request),
    ) as AsyncIterable<Buffer>;
  } finally {
    client.close();
  }
}
