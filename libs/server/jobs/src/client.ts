import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import {
  AccessError,
  InputError,
  LimitError,
  NotFoundError,
  RunError,
  UnavailableError,
} from '@scantwin/diagnostics';
import { imageChunks, type ImageSource } from '@scantwin/images';
import { currentRequestId, REQUEST_ID_HEADER, stallMsFrom, tlsTrustFrom, Watchdog } from '@scantwin/runtime';
import type { Job, JobSettings, JobState, Outcome } from './job';
import { fetchTrusting, tlsHintFor } from './tls-fetch';

export const DEFAULT_API_URL = 'http://127.0.0.1:8080';

const ERRORS: Readonly<Record<number, new (message: string) => Error>> = {
  400: InputError,
  401: AccessError,
  403: AccessError,
  404: NotFoundError,
  408: UnavailableError,
  409: InputError,
  429: LimitError,
  431: InputError,
  // A proxy says 502 or 504 while the API is away.
  502: UnavailableError,
  503: UnavailableError,
  504: UnavailableError,
};

interface RequestOptions {
  /** What the route is under. */
  readonly base?: string;
  readonly body?: string | AsyncIterable<Uint8Array>;
  readonly headers?: Record<string, string>;
  /** It moves a file, and may take any time while the API still answers. */
  readonly isLong?: boolean;
}

/** A client of the REST API. */
export class JobsClient {
  private readonly stallMs = stallMsFrom(process.env);
  private readonly trust = tlsTrustFrom(process.env);

  constructor(
    private readonly url: string,
    private readonly token?: string,
    private readonly signal?: AbortSignal,
  ) {
    if (!/^https?:\/\//.test(url) || !URL.canParse(url))
      throw new InputError(`the API's address must be a URL such as ${DEFAULT_API_URL}, not "${url}"`);
  }

  /** A client whose calls also end when `signal` aborts. */
  until(signal: AbortSignal): JobsClient {
    return new JobsClient(this.url, this.token, signal);
  }

  submit(
    image: ImageSource,
    { board, faults = [], set = [], setup, ...settings }: Partial<JobSettings>,
    key?: string,
  ): Promise<Job> {
    const values = Object.entries({ ...settings, board: board && JSON.stringify(board) }).filter(
      ([, value]) => value !== undefined,
    );
    const query = new URLSearchParams(values.map(([name, value]): [string, string] => [name, String(value)]));
    for (const fault of faults) query.append('faults', fault);
    for (const setting of set) query.append('set', setting);
    if (setup !== undefined) query.set('setupBytes', String(Buffer.byteLength(setup)));
    async function* body(): AsyncGenerator<Uint8Array> {
      if (setup) yield Buffer.from(setup);
      yield* imageChunks(image);
    }
    return this.json(
      'POST',
      `?${query.toString()}`,
      body(),
      key === undefined ? {} : { 'idempotency-key': encodeURIComponent(key) },
    );
  }

  async list(limit: number, state?: JobState): Promise<Job[]> {
    const query = `?limit=${limit}${state ? `&state=${state}` : ''}`;
    const { jobs } = await this.json<{ jobs?: Job[] }>('GET', query);
    if (!jobs) throw this.notAnApi();
    return jobs;
  }

  get(id: string): Promise<Job> {
    return this.json('GET', at(id));
  }

  cancel(id: string): Promise<Job> {
    return this.json('POST', at(id, 'cancel'));
  }

  retry(id: string): Promise<Job> {
    return this.json('POST', at(id, 'retry'));
  }

  async delete(id: string): Promise<void> {
    await buffer(await this.request('DELETE', at(id), {}));
  }

  input(id: string): Promise<AsyncIterable<Uint8Array>> {
    return this.download(at(id, 'input'));
  }

  file(id: string, name: string): Promise<AsyncIterable<Uint8Array>> {
    return this.download(at(id, 'files', name));
  }

  async putResult(id: string, attempt: string, name: string, file: string): Promise<void> {
    // Opened only when it is read: if the request fails before that, the stream's own error would end the process.
    async function* body(): AsyncGenerator<Uint8Array> {
      yield* createReadStream(file, { highWaterMark: 1 << 20 });
    }
    await this.json('PUT', at(id, 'attempts', attempt, 'files', name), body());
  }

  finish(id: string, attempt: string, outcome: Outcome): Promise<Job> {
    return this.json('POST', at(id, 'attempts', attempt, 'outcome'), JSON.stringify(outcome), {
      'content-type': 'application/json',
    });
  }

  /** Throws unless this client's token may hand in results. */
  async checkWorker(): Promise<void> {
    const answer = await text(await this.request('GET', '', { base: '/v1/worker' }));
    if (answer !== '{"ok":true}') throw this.notAnApi();
  }

  private download(route: string): Promise<AsyncIterable<Uint8Array>> {
    return this.request('GET', route, { isLong: true });
  }

  private async json<Result>(
    method: string,
    route: string,
    body?: RequestOptions['body'],
    headers?: RequestOptions['headers'],
  ): Promise<Result> {
    const answer = await text(
      await this.request(method, route, { body, headers, isLong: typeof body === 'object' }),
    );
    try {
      return JSON.parse(answer) as Result;
    } catch {
      throw this.notAnApi();
    }
  }

  /** Gives the body of a successful answer, which the caller must read. */
  private async request(
    method: string,
    route: string,
    { base = '/v1/jobs', body, headers, isLong }: RequestOptions,
  ): Promise<AsyncIterable<Uint8Array>> {
    const stall = new AbortController();
    const signal = this.signal ? AbortSignal.any([this.signal, stall.signal]) : stall.signal;
    const watchdog = new Watchdog({
      stallMs: isLong ? this.stallMs : this.stallMs / 2,
      isWorking: async () => isLong === true && (await this.answers()),
      onStall: () => stall.abort(new Error('it does not answer')),
    });
    const fail = (error: unknown): never => {
      watchdog.stop();
      this.signal?.throwIfAborted();
      throw this.down(error);
    };
    const requestId = currentRequestId();
    const sent = this.fetch(base + route, {
      method,
      body: typeof body === 'object' ? watchdog.sending(body) : body,
      signal,
      headers: {
        ...(body && { 'content-type': 'application/octet-stream' }),
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(requestId && { [REQUEST_ID_HEADER]: requestId }),
        ...headers,
      },
    });
    const response = await watchdog.during(sent).catch(fail);
    async function* chunks(): AsyncGenerator<Uint8Array> {
      try {
        if (response.body) yield* watchdog.receiving(Readable.fromWeb(response.body, { signal }));
      } catch (error) {
        fail(error);
      } finally {
        watchdog.stop();
      }
    }
    if (response.ok) return chunks();
    const reason = errorIn(await text(chunks()));
    // Only the API can say that there is no such job.
    const kind = response.status === 404 && reason === undefined ? AccessError : ERRORS[response.status];
    throw new (kind ?? RunError)(reason ?? `${this.url} answered with status ${response.status}`);
  }

  private async answers(): Promise<boolean> {
    const response = await this.fetch('/healthz', { signal: AbortSignal.timeout(Math.ceil(this.stallMs)) });
    await response.body?.cancel();
    return true;
  }

  private fetch(route: string, init: RequestInit): Promise<Response> {
    const send = this.trust && this.url.startsWith('https:') ? fetchTrusting(this.trust) : fetch;
    // A request that may be redirected keeps a copy of its whole body.
    return send(this.url.replace(/\/+$/, '') + route, { ...init, duplex: 'half', redirect: 'error' });
  }

  private notAnApi(): Error {
    return new AccessError(`${this.url} is not a scan-api: check the address`);
  }

  private down(error: unknown): Error {
    const { cause, message } = error as Error & { cause?: Error & { code?: string } };
    if (cause instanceof InputError) return cause;
    const reason = cause?.code ?? cause?.message ?? message;
    return new UnavailableError(
      `scan-api at ${this.url} is not available (${reason}${tlsHintFor(this.url, reason)})`,
      { cause: error },
    );
  }
}

function errorIn(answer: string): string | undefined {
  try {
    return (JSON.parse(answer) as { error?: string }).error;
  } catch {
    return undefined;
  }
}

const at = (...parts: string[]): string => parts.map((part) => `/${encodeURIComponent(part)}`).join('');
