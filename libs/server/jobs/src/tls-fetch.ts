import type { TlsTrust } from '@scantwin/runtime';
import type * as Undici from 'undici';

const agents = new WeakMap<TlsTrust, Undici.Agent>();

/** Node's own `fetch` cannot be told whom to trust. This is the library behind it, loaded only when it is needed. */
export const fetchTrusting =
  (trust: TlsTrust) =>
  async (url: string, init: RequestInit): Promise<Response> => {
    const undici = await import('undici');
    const dispatcher = agents.get(trust) ?? new undici.Agent({ connect: { ...trust } });
    agents.set(trust, dispatcher);
    return undici.fetch(url, { ...init, dispatcher } as Undici.RequestInit);
  };

/** What to try, for the code of a failed connection that TLS may explain. */
export function tlsHintFor(url: string, code: string): string {
  if (/CERT|UNABLE_TO_VERIFY/.test(code)) return '; see SCANTWIN_TLS_CA_FILE';
  if (/^ERR_SSL|^EPROTO/.test(code)) return '; if it does not use TLS, write http://';
  return code === 'UND_ERR_SOCKET' && url.startsWith('http:') ? '; if it uses TLS, write https://' : '';
}
