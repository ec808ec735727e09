import type { FrameView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { call, messageOf } from '../api';
import { Alert, Empty, Panel } from '../parts';
import { hexDigits } from './units';

const SHOWN_FRAMES = 200;

function meaningOf({ command }: FrameView, hasDevices: boolean): string {
  if (!command) return 'no command';
  const { isRead, device, address, register = 'no register', data } = command;
  const access = isRead ? `read ${address}` : `write ${address} 0x${hexDigits(data)}`;
  return `${hasDevices || device > 0 ? `device ${device} ` : ''}${access} ${register}`;
}

export function Frames({
  route,
  count,
  hasDevices,
}: {
  route: string;
  count: number;
  hasDevices: boolean;
}): VNode {
  const [frames, setFrames] = useState<readonly FrameView[]>([]);
  const [search, setSearch] = useState('');
  const [error, setError] = useState('');
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    call<{ frames: FrameView[] }>(`${route}/frames`)
      .then((answer) => setFrames(answer.frames))
      .then(() => '', messageOf)
      .then(setError, setError);
  }, [count]);
  const rows = useMemo(() => {
    const found = frames.filter((frame) =>
      [frame.sdi, meaningOf(frame, hasDevices), ...frame.findings]
        .join(' ')
        .toLowerCase()
        .includes(search.toLowerCase()),
    );
    return found.slice(-SHOWN_FRAMES).map((frame) => (
      <tr key={frame.number}>
        <td class="dim">{frame.number}</td>
        <td title={`${frame.clocks} clocks`}>{frame.sdi}</td>
        <td>{frame.sdo === undefined ? 'z' : `0x${hexDigits(frame.sdo)}`}</td>
        <td>
          {meaningOf(frame, hasDevices)} <span class="failed">{frame.findings.join(' ')}</span>
        </td>
      </tr>
    ));
  }, [frames, search]);
  useLayoutEffect(() => box.current?.scrollTo(0, box.current.scrollHeight), [rows]);
  return (
    <Panel
      title="Serial frames"
      aside={
        <input
          type="search"
          aria-label="Find a frame"
          placeholder={`Find among the last ${frames.length}`}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      }
    >
      <Alert text={error} />
      {rows.length === 0 ? (
        <Empty>{frames.length === 0 ? 'No frame has been sent.' : 'No frame matches.'}</Empty>
      ) : (
        <div class="frames" ref={box} tabIndex={0} role="group" aria-label="Frames, the newest last">
          <table>
            <thead>
              <tr>
                {['#', 'SDI', 'SDO', 'Meaning'].map((heading) => (
                  <th scope="col">{heading}</th>
                ))}
              </tr>
            </thead>
            <tbody>{rows}</tbody>
          </table>
        </div>
      )}
    </Panel>
  );
}
