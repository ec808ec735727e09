import { columns, print } from '../output';

export interface Addresses {
  readonly frontEnd: string;
  readonly link: string;
  readonly api: string;
  readonly console: string;
  readonly sane?: string;
  readonly saneData?: string;
}

/** Says where a stack that has just started can be reached. As JSON it is one line, for a program to wait for. */
export function announce(
  addresses: Addresses,
  { json }: { json?: boolean },
  more: object = {},
): Promise<void> {
  const { frontEnd, link, api, sane } = addresses;
  if (json) return print(JSON.stringify({ ...addresses, ...more }));
  return print(
    'scantwin is running. Ctrl-C stops it.',
    ...columns([
      ['dashboard', `${api}/`],
      ['front end (gRPC)', frontEnd, `scantwin scan --connect ${frontEnd}`],
      ['link (gRPC)', link],
      ['console', addresses.console],
      ['REST API', api, `scantwin jobs submit photo.jpg --api ${api}`],
      ...(sane
        ? [['SANE scanner', sane, `scanimage -d net:${sane.replace(/:\d+$/, '')}:scantwin -o page.png`]]
        : []),
    ]),
  );
}
