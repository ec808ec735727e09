import type { LiveBoardView } from '@scantwin/api-types';
import { useEffect, useState } from 'preact/hooks';
import { ApiError, call, request } from '../api';
import { usePolling } from '../hooks';

const KEY = 'scantwin-board';
/** A reloaded page has this long to ask for its board again. */
const RELOAD_SECONDS = 60;
const KEEP_ALIVE_MS = 20_000;

export const closeBoard = (id: string, afterSeconds = 0): Promise<unknown> =>
  request(`boards/${id}?afterSeconds=${afterSeconds}`, 'DELETE').catch(() => undefined);

/** This tab's board. It outlasts a reload, and a visit to another view. */
export function useKeptBoard(): {
  board: LiveBoardView | undefined;
  /** The page has yet to find the board that it had before a reload. */
  isFinding: boolean;
  /** The server has closed the board. */
  isLost: boolean;
  /** Closes the one before. */
  setBoard: (board: LiveBoardView | undefined) => void;
} {
  const [id, setId] = useState(sessionStorage.getItem(KEY));
  const [board, setView] = useState<LiveBoardView | undefined>(undefined);
  const [isLost, setIsLost] = useState(false);
  const setBoard = (next: LiveBoardView | undefined): void => {
    const old = sessionStorage.getItem(KEY);
    if (old !== null) void closeBoard(old);
    if (next) sessionStorage.setItem(KEY, next.id);
    else sessionStorage.removeItem(KEY);
    setId(next?.id ?? null);
    setView(next);
    setIsLost(false);
  };
  const find = async (): Promise<void> => {
    try {
      const found = await call<LiveBoardView>(`boards/${id}`);
      if (sessionStorage.getItem(KEY) === id) setView((known) => known ?? found);
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 404) || sessionStorage.getItem(KEY) !== id) return;
      setBoard(undefined);
      setIsLost(true);
    }
  };
  usePolling(find, board ? KEEP_ALIVE_MS : 1000, id !== null);
  useEffect(() => {
    const leave = (): void => void (id !== null && closeBoard(id, RELOAD_SECONDS));
    addEventListener('pagehide', leave);
    return () => removeEventListener('pagehide', leave);
  }, [id]);
  return { board, isFinding: id !== null && !board, isLost, setBoard };
}
