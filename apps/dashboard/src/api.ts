const TOKEN_KEY = 'scantwin-token';
/** Fired on the window when the server wants a token that this tab does not have. */
export const TOKEN_NEEDED = 'token-needed';

export const hasToken = (): boolean => sessionStorage.getItem(TOKEN_KEY) !== null;
export const keepToken = (token: string): void => sessionStorage.setItem(TOKEN_KEY, token);
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** The token goes in a header, never a cookie or an address, so no other site's request can carry it. */
export async function request(
  route: string,
  method = 'GET',
  body?: object,
  signal?: AbortSignal,
): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const isFile = body instanceof Blob;
  const response = await fetch(`v1/${route}`, {
    method,
    signal,
    keepalive: method === 'DELETE',
    body: isFile ? body : JSON.stringify(body),
    headers: {
      ...(token !== null && { authorization: `Bearer ${token}` }),
      ...(body && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' }),
    },
  }).catch(() => {
    signal?.throwIfAborted();
    throw new Error('scan-api cannot be reached');
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event(TOKEN_NEEDED));
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new ApiError(error ?? `scan-api answered ${response.status}`, response.status);
}

export const call = async <Answer>(
  route: string,
  method?: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Answer> => (await (await request(route, method, body, signal)).json()) as Answer;

export const queryOf = (values: object): string =>
  new URLSearchParams(Object.entries(values).map(([name, value]) => [name, String(value)])).toString();

export async function download(route: string, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await request(route)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
