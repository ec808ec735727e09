import { getDefaultHighWaterMark, setDefaultHighWaterMark } from 'node:stream';
import { Metadata, type MethodDefinition } from '@grpc/grpc-js';
import { InputError, UnavailableError } from '@scantwin/diagnostics';
import {
  currentRequestId,
  REQUEST_ID_HEADER,
  stallMsFrom,
  type TlsTrust,
  tlsTrustFrom,
} from '@scantwin/runtime';
import { type Call, Connection } from './connection';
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
  /** In place of the `SCANTWIN_TLS_` variables. False for no TLS. */
  readonly tls?: TlsTrust | false;
  /** In place of `SCANTWIN_STALL_SECONDS`. */
  readonly stallMs?: number;
}

const ADDRESS = /^(\[[\da-f:]+\]|[\w.-]+):(\d{1,5})$/i;

export function checkAddress(name: string, address: string): void {
  const port = Number(ADDRESS.exec(address)?.[2]);
  if (!(port > 0 && port < 65536))
    throw new InputError(`the address of ${name} must be HOST:PORT, not "${address}"`);
}

/** A link that is published with no host is on the front end's. */
export const resolveLinkAddress = (published: string, frontEnd: string): string =>
  published.startsWith(':') ? frontEnd.replace(/:\d+$/, published) : published;

/** A client of one service. Its streams have back-pressure, and its errors name the service. */
export class Peer<Service extends ServiceName> {
  private readonly connection: Connection;
  private readonly methods: Readonly<Record<string, MethodDefinition<unknown, unknown>>>;

  constructor(
    service: Service,
    private readonly options: PeerOptions,
  ) {
    checkAddress(options.name, options.address);
    this.methods = definitionOf(service);
    const { address, tls = tlsTrustFrom(process.env), stallMs = stallMsFrom(process.env) } = options;
    this.connection = new Connection(address, tls || undefined, stallMs, () =>
      this.unavailable('it does not answer'),
    );
  }

  call<Name extends Method<Service>>(
    name: Name,
    request: Request<Definitions[Service][Name]>,
    timeoutMs = Infinity,
  ): Promise<Response<Definitions[Service][Name]>> {
    const { path, requestSerialize, responseDeserialize } = this.methods[name];
    return new Promise((resolve, reject) => {
      const call = this.connection.start((client) =>
        client.makeUnaryRequest(
          path,
          requestSerialize,
          responseDeserialize,
          request,
          this.metadata(),
          { deadline: Date.now() + timeoutMs },
          (error, response) =>
            error
              ? reject(this.explain(call, error))
              : resolve(response as Response<Definitions[Service][Name]>),
        ),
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
      this.connection.start((client) =>
        client.makeServerStreamRequest(path, requestSerialize, responseDeserialize, request, this.metadata()),
      ),
    );
    // Cancelling raises an error after the loop has stopped listening for one.
    call.on('error', () => undefined);
    try {
      yield* call as AsyncIterable<Response<Definitions[Service][Name]>>;
    } catch (error) {
      throw this.explain(call, error);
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
        (settle = (error, response) => (error ? reject(this.explain(call, error)) : resolve(response))),
    );
    const call = this.connection.start((client) =>
      client.makeClientStreamRequest(path, requestSerialize, responseDeserialize, this.metadata(), settle),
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
    const call = this.connection.start((client) =>
      client.makeBidiStreamRequest(path, requestSerialize, responseDeserialize, this.metadata()),
    );
    const responses = call[Symbol.asyncIterator]();
    let failure: unknown;
    call.on('error', (error) => (failure = error));
    return {
      ask: async (request) => {
        call.write(request);
        const next = await responses
          .next()
          .catch((error: unknown) => Promise.reject(this.explain(call, failure ?? error)));
        if (next.done) throw this.explain(call, failure ?? { code: 0, details: 'it ended the stream' });
        return next.value as Response<Definitions[Service][Name]>;
      },
      close: () => void call.end().resume(),
    };
  }

  /** Fails the calls that are under way with `reason`. Later calls are made as usual. */
  abort(reason: unknown): void {
    this.connection.abort(reason);
  }

  unavailable(cause: string): UnavailableError {
    return new UnavailableError(
      `${this.options.name} at ${this.options.address} is not available (${cause})`,
    );
  }

  close(): void {
    this.connection.close();
  }

  private metadata(): Metadata {
    const metadata = new Metadata();
    if (this.options.token !== undefined) metadata.set('authorization', `Bearer ${this.options.token}`);
    const requestId = currentRequestId();
    if (requestId !== undefined) metadata.set(REQUEST_ID_HEADER, requestId);
    return metadata;
  }

  private explain(call: Call, error: unknown): Error {
    const { name, address } = this.options;
    return (this.connection.abortReasonOf(call) ?? fromStatus(error, `${name} at ${address}`)) as Error;
  }
}
