import { getDefaultHighWaterMark, setDefaultHighWaterMark } from 'node:stream';
import {
  type ChannelOptions,
  Client,
  type ClientDuplexStream,
  credentials,
  Metadata,
  type MethodDefinition,
} from '@grpc/grpc-js';
import { InputError } from '@scantwin/diagnostics';
import { fromStatus } from './errors';
import type * as Wire from './generated/messages';
import { definitionOf, type ServiceName } from './schema';

interface Definitions {
  FrontEndService: Wire.FrontEndServiceDefinition;
  LinkService: Wire.LinkServiceDefinition;
  TimingService: Wire.TimingServiceDefinition;
  CalibrationService: Wire.CalibrationServiceDefinition;
  StatusService: Wire.StatusServiceDefinition;
}

type Method<Service extends ServiceName> = keyof Definitions[Service] & string;
type Request<Definition> = Definition extends { requestSerialize: (message: infer Message) => Buffer }
  ? Message
  : never;
type Response<Definition> = Definition extends { responseDeserialize: (bytes: Buffer) => infer Message }
  ? Message
  : never;

export const CHANNEL_OPTIONS: ChannelOptions = {
  // Only a client reads this, which is why samples travel on server streams.
  'grpc-node.flow_control_window': 2 << 20,
  // The longest line that a chip can be set to, with its decoded codes.
  'grpc.max_receive_message_length': 32 << 20,
  'grpc-node.max_session_memory': 256,
  // Retries keep a copy of every message, and a call that moves a board's time must not be made twice.
  'grpc.enable_retries': 0,
  'grpc.enable_http_proxy': 0,
  'grpc.enable_channelz': 0,
  'grpc.service_config_disable_resolution': 1,
  // Notice a peer that has hung or gone, and notice soon that it is back.
  'grpc.keepalive_time_ms': 5000,
  'grpc.keepalive_timeout_ms': 10_000,
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 500,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
  'grpc.use_local_subchannel_pool': 1,
};

/** A stream would queue 16 decoded blocks, which then live long enough to need a full collection. grpc-js has no option for it. */
export function withShortQueue<Call>(start: () => Call): Call {
  const usual = getDefaultHighWaterMark(true);
  setDefaultHighWaterMark(true, 1);
  try {
    return start();
  } finally {
    setDefaultHighWaterMark(true, usual);
  }
}

export interface PeerOptions {
  /** What messages call it. */
  readonly name: string;
  readonly address: string;
  readonly token?: string;
}

const ADDRESS = /^(\[[\da-f:]+\]|[\w.-]+):(\d{1,5})$/i;

/** A link that is published with no host is on the front end's. */
export const resolveLinkAddress = (published: string, frontEnd: string): string =>
  published.startsWith(':') ? frontEnd.replace(/:\d+$/, published) : published;

/** A client of one service. Its streams have back-pressure, and its errors name the service. */
export class Peer<Service extends ServiceName> {
  private readonly client: Client;
  private readonly methods: Readonly<Record<string, MethodDefinition<unknown, unknown>>>;

  constructor(
    service: Service,
    private readonly options: PeerOptions,
  ) {
    const port = Number(ADDRESS.exec(options.address)?.[2]);
    if (!(port > 0 && port < 65536))
      throw new InputError(`the address of ${options.name} must be HOST:PORT, not "${options.address}"`);
    this.methods = definitionOf(service);
    this.client = new Client(`dns:${options.address}`, credentials.createInsecure(), CHANNEL_OPTIONS);
  }

  call<Name extends Method<Service>>(
    name: Name,
    request: Request<Definitions[Service][Name]>,
    timeoutMs = Infinity,
  ): Promise<Response<Definitions[Service][Name]>> {
    const { path, requestSerialize, responseDeserialize } = this.methods[name];
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(
        path,
        requestSerialize,
        responseDeserialize,
        request,
        this.metadata(),
        { deadline: Date.now() + timeoutMs },
        (error, response) =>
          error ? reject(this.explain(error)) : resolve(response as Response<Definitions[Service][Name]>),
      );
    });
  }

  /** Leaving the loop early cancels the call. */
  async *stream<Name extends Method<Service>>(
    name: Name,
    request: Request<Definitions[Service][Name]>,
  ): AsyncGenerator<Response<Definitions[Service][Name]>> {
    const { path, requestSerialize, responseDeserialize } = this.methods[name];
    const call = withShortQueue(() =>
      this.client.makeServerStreamRequest(
        path,
        requestSerialize,
        responseDeserialize,
        request,
        this.metadata(),
      ),
    );
    // Cancelling raises an error after the loop has stopped listening for one.
    call.on('error', () => undefined);
    try {
      yield* call as AsyncIterable<Response<Definitions[Service][Name]>>;
    } catch (error) {
      throw this.explain(error);
    } finally {
      call.cancel();
    }
  }

  async upload<Name extends Method<Service>>(
    name: Name,
    requests: AsyncIterable<Request<Definitions[Service][Name]>>,
  ): Promise<Response<Definitions[Service][Name]>> {
    const { path, requestSerialize, responseDeserialize } = this.methods[name];
    let settle: (error: unknown, response: unknown) => void = () => undefined;
    const answer = new Promise(
      (resolve, reject) =>
        (settle = (error, response) => (error ? reject(this.explain(error)) : resolve(response))),
    );
    const call = this.client.makeClientStreamRequest(
      path,
      requestSerialize,
      responseDeserialize,
      this.metadata(),
      settle,
    );
    answer.catch(() => undefined);
    try {
      for await (const request of requests)
        await Promise.race([answer, new Promise((resolve) => call.write(request, resolve))]);
      call.end();
      return (await answer) as Response<Definitions[Service][Name]>;
    } finally {
      call.cancel();
    }
  }

  /** A two-way stream on which each request gets one response. */
  converse<Name extends Method<Service>>(
    name: Name,
  ): {
    ask(request: Request<Definitions[Service][Name]>): Promise<Response<Definitions[Service][Name]>>;
    close(): void;
  } {
    const { path, requestSerialize, responseDeserialize } = this.methods[name];
    const call: ClientDuplexStream<unknown, unknown> = this.client.makeBidiStreamRequest(
      path,
      requestSerialize,
      responseDeserialize,
      this.metadata(),
    );
    const responses = call[Symbol.asyncIterator]();
    let failure: unknown;
    call.on('error', (error) => (failure = error));
    return {
      ask: async (request) => {
        call.write(request);
        const next = await responses
          .next()
          .catch((error: unknown) => Promise.reject(this.explain(failure ?? error)));
        if (next.done) throw this.explain(failure ?? { code: 0, details: 'it ended the stream' });
        return next.value as Response<Definitions[Service][Name]>;
      },
      close: () => void call.end().resume(),
    };
  }

  close(): void {
    this.client.close();
  }

  private metadata(): Metadata {
    const metadata = new Metadata();
    if (this.options.token !== undefined) metadata.set('authorization', `Bearer ${this.options.token}`);
    return metadata;
  }

  private explain(error: unknown): Error {
    return fromStatus(error, `${this.options.name} at ${this.options.address}`) as Error;
  }
}
