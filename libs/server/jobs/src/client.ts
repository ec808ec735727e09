import { createReadStream } from 'node:fs';
import { InputError, LimitError, NotFoundError, RunError, UnavailableError } from '@scantwin/diagnostics';
import { imageChunks, type ImageSource } from '@scantwin/images';
import type { Job, JobSettings, Outcome } from './job';

export const DEFAULT_API_URL = 'http://127.0.0.1:8080';

/** For calls that move no file. */
const PROMPT_MS = 15_000;
const ERRORS: Readonly<Record<number, new (message: string) => Error>> = {
  400: InputError,
  401: InputError,
  404: NotFoundError,
  409: InputError,
  429: LimitError,
  503: UnavailableError,
};

/** A client of the REST API. */
export class JobsClient {
  constructor(
    private readonly url: string,
    private readonly token?: string,
  ) {
    if (!/^https?:\/\//.test(url) || !URL.canParse(url))
      throw new InputError(`the API's address must be a URL such as ${DEFAULT_API_URL}, not "${url}"`);
  }

  submit(
    image: ImageSource,
    { board, faults = [], ...settings }: Partial<JobSettings>,
    key?: string,
  ): Promise<Job> {
    const values = Object.entries({ ...settings, board: board && JSON.stringify(board) }).filter(
      ([, value]) => value !== undefined,
    );
    const query = new URLSearchParams(values.map(([name, value]): [string, string] => [name, String(value)]));
    for (const fault of faults) query.append('faults', fault);
    return this.json(
      'POST',
      `?${query.toString()}`,
      imageChunks(image),
      key === undefined ? {} : { 'idempotency-key': encodeURIComponent(key) },
    );
  }

  async list(limit: number): Promise<Job[]> {
    return (await this.json<{ jobs: Job[] }>('GET', `?limit=${limit}`)).jobs;
  }

  get(id: string): Promise<Job> {
    return this.json('GET', at(id));
  }

  cancel(id: string): Promise<Job> {
    return this.json('POST', at(id, 'cancel'));
  }

  input(id: string): Promise<AsyncIterable<Uint8Array>> {
    return this.download(at(id, 'input'));
  }

  file(id: string, name: string): Promise<AsyncIterable<Uint8Array>> {
    return this.download(at(id, 'files', name));
  }

  async putResult(id: string, attempt: string, name: string, file: string): Promise<void> {
    await this.json(
      'PUT',
      at(id, 'attempts', attempt, 'files', name),
      createReadStream(file, { highWaterMark: 1 << 20 }),
    );
  }

  finish(id: string, attempt: string, outcome: Outcome): Promise<Job> {
    return this.json('POST', at(id, 'attempts', attempt, 'outcome'), JSON.stringify(outcome), {
      'content-type': 'application/json',
    });
  }

  private async download(route: string): Promise<AsyncIterable<Uint8Array>> {
    const { body } = await this.request('GET', route, { isLong: true });
    const down = (error: unknown): Error => this.down(error);
    return (async function* () {
      try {
        yield* body as AsyncIterable<Uint8Array>;
      } catch (error) {
        throw down(error);
      }
    })();
  }

  private async json<Result>(
    method: string,
    route: string,
    body?: string | AsyncIterable<Uint8Array>,
    headers?: Record<string, string>,
  ): Promise<Result> {
    const response = await this.request(method, route, { body, headers, isLong: typeof body === 'object' });
    return (await response.json().catch((error: unknown) => Promise.reject(this.down(error)))) as Result;
  }

  private async request(
    method: string,
    route: string,
    options: { body?: string | AsyncIterable<Uint8Array>; headers?: Record<string, string>; isLong: boolean },
  ): Promise<Response> {
    const { body, headers, isLong } = options;
    const response = await fetch(`${this.url.replace(/\/+$/, '')}/v1/jobs${route}`, {
      method,
      body,
      duplex: 'half',
      // A request that may be redirected keeps a copy of its whole body.
      redirect: 'error',
      signal: isLong ? undefined : AbortSignal.timeout(PROMPT_MS),
      headers: {
        ...(body && { 'content-type': 'application/octet-stream' }),
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...headers,
      },
    }).catch((error: unknown) => Promise.reject(this.down(error)));
    if (response.ok) return response;
    const { error } = (await response.json().catch(() => ({}))) as { error?: string };
    throw new (ERRORS[response.status] ?? RunError)(
      error ?? `${this.url} answered with status ${response.status}`,
    );
  }

  private down(error: unknown): Error {
    const { cause, name } = error as Error & { cause?: Error & { code?: string } };
    if (cause instanceof InputError) return cause;
    return new UnavailableError(
      `scan-api at ${this.url} is not available (${cause?.code ?? cause?.message ?? name})`,
      { cause: error },
    );
  }
}

const at = (...parts: string[]): string => parts.map((part) => `/${encodeURIComponent(part)}`).join('');
