import { diagnostic } from '@scantwin/diagnostics';
import { RandomSource } from '@scantwin/kernels';
import type { Control } from '../chip';
import type { Conditions } from '../conditions';
import type { Context } from './context';
import { isFalselyLocked } from './dll';
import { table } from './registers';

export const SERIAL_SECTION = '"Serial Interface"';

export function controlOf(context: Context): Control {
  const { r, clockHz } = context;
  return {
    port: { minimumClocks: 16, device: 0, echoesWrites: !r.autoReadOff },
    echoFollowsRegister: true,
    portFault:
      clockHz === 0
        ? diagnostic(
            'no-clock',
            'the serial port runs on INCLK, which is stopped, so the frame was ignored',
            {
              section: SERIAL_SECTION,
              advice: 'Start INCLK before the first frame',
            },
          )
        : undefined,
    isStarted: true,
    status: () => ({ falseLock: Number(isFalselyLocked(context)) }),
    section: 'table 5',
    refusal: () => undefined,
  };
}

/** Every setting is arbitrary. An ideal part holds the baseline, with the DLL's reset bit already cleared. */
export function powerUpRegisters({ seed, ideal }: Pick<Conditions, 'seed' | 'ideal'>): Uint8Array {
  const random = new RandomSource(seed, 'lm98640 power-up');
  return Uint8Array.from(table.bytes, ({ address, reset, parts }) =>
    parts.reduce((byte, { field, mask }) => {
      if (field.access === 'self-clearing') return byte & ~mask;
      return ideal || field.access === 'read-only' ? byte : (byte & ~mask) | (random.bits(address) & mask);
    }, reset),
  );
}
