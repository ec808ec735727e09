import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../api';

const SETTLE_MS = 40;

/** Loads once `inputs` have stopped changing, and gives the last value meanwhile. Success reports an empty error. */
export function useSettled<Value>(
  load: () => Promise<Value>,
  inputs: readonly unknown[],
  onError: (text: string) => void,
): Value | undefined {
  const [value, setValue] = useState<Value | undefined>(undefined);
  useEffect(() => {
    let isWanted = true;
    const run = async (): Promise<void> => {
      try {
        const loaded = await load();
        if (!isWanted) return;
        setValue(loaded);
        onError('');
      } catch (error) {
        if (isWanted) onError(messageOf(error));
      }
    };
    const timer = setTimeout(() => void run(), SETTLE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, inputs);
  return value;
}
