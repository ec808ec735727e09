import type { CommandAnswer, Reading } from '@scantwin/api-types';
import { useRef, useState } from 'preact/hooks';
import { call } from '../api';
import { useActions, usePolling } from '../hooks';

const LIVE_PAUSE_MS = 300;

export type Work = (signal: AbortSignal) => Promise<CommandAnswer>;

export interface Readings {
  readonly reading: Reading | undefined;
  /** The reading before the last change. */
  readonly before: Reading | undefined;
  /** What a change set off is said only once, so it stays on show until the next. */
  readonly answer: CommandAnswer;
  readonly error: string;
  readonly isBusy: boolean;
  /** Does something to the board, and then takes a reading. */
  readonly change: (work: Work) => Promise<void>;
  /** Gives up the change that is under way. */
  readonly stop: () => void;
}

/** Requests go one at a time, so that a reading is never older than the change before it. */
export function useReadings(
  route: string,
  first: CommandAnswer,
  { lines, isLive }: { lines: number; isLive: boolean },
): Readings {
  const [reading, setReading] = useState<Reading | undefined>(undefined);
  const [before, setBefore] = useState<Reading | undefined>(undefined);
  const [answer, setAnswer] = useState(first);
  const { error, isBusy, act } = useActions();
  const latest = useRef<Reading | undefined>(undefined);
  const last = useRef(Promise.resolve());
  const underWay = useRef<AbortController | undefined>(undefined);

  const inTurn = (work: () => Promise<void>): Promise<void> => {
    const result = last.current.then(work);
    last.current = result.catch(() => undefined);
    return result;
  };
  const read = async (): Promise<void> => {
    const next = await call<Reading>(`${route}/readings?lines=${lines}`, 'POST');
    latest.current = next;
    setReading(next);
  };
  const liveError = usePolling(() => inTurn(read), LIVE_PAUSE_MS, isLive);
  const change = (work: Work): Promise<void> => {
    const done = inTurn(async () => {
      underWay.current = new AbortController();
      setBefore(latest.current);
      // A file that is refused half-way has changed the board too.
      await work(underWay.current.signal).then(setAnswer).finally(read);
    });
    act(() => done);
    return done.catch(() => undefined);
  };
  const stop = (): void =>
    underWay.current?.abort(new Error('Stopped. A wait that had not ended is undone.'));
  return { reading, before, answer, error: error || liveError, isBusy, change, stop };
}
