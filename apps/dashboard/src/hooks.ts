import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from './api';

/** Runs `work` now and then again after each pause, while the tab shows. Gives the last run's error. */
export function usePolling(work: () => Promise<void>, pauseMs: number, isOn: boolean): string {
  const [error, setError] = useState('');
  const latest = useRef(work);
  latest.current = work;
  useEffect(() => {
    let timer: number | undefined;
    let isRunning = isOn;
    const run = async (): Promise<void> => {
      if (!document.hidden) setError(await latest.current().then(() => '', messageOf));
      if (isRunning) timer = setTimeout(() => void run(), pauseMs);
    };
    if (isOn) void run();
    return () => {
      isRunning = false;
      clearTimeout(timer);
    };
  }, [pauseMs, isOn]);
  return isOn ? error : '';
}

/** For what a person asks for: the last failure, whether any is under way, and a way to start one. */
export function useActions(): {
  error: string;
  isBusy: boolean;
  act: (work: () => Promise<unknown>) => void;
} {
  const [error, setError] = useState('');
  const [running, setRunning] = useState(0);
  const act = (work: () => Promise<unknown>): void => {
    setError('');
    setRunning((count) => count + 1);
    work()
      .catch((failure: unknown) => setError(messageOf(failure)))
      .finally(() => setRunning((count) => count - 1));
  };
  return { error, isBusy: running > 0, act };
}

export function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    // A hidden view has no width, and keeps its last.
    const observer = new ResizeObserver(
      ([{ contentRect }]) => contentRect.width > 0 && setWidth(contentRect.width),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return width;
}
