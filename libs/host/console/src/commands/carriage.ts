import { InputError } from '@scantwin/diagnostics';
import type { Command } from '../command';
import { parseNumber, parseWhole } from '../numbers';
import { Unmet } from './expectations';

/** For a board that has a carriage. */
export const carriage: readonly Command[] = [
  {
    usage: 'move STEPS SPEED [RAMP]',
    summary: 'Start a move of the carriage: in steps a second, and a second squared. Negative STEPS go home',
    run: ([steps, speed, ramp], { host }) =>
      host.move({
        steps: parseNumber(steps, 'the steps'),
        stepsPerSecond: parseNumber(speed, 'the speed'),
        stepsPerSecond2: ramp === undefined ? undefined : parseNumber(ramp, 'the ramp'),
      }),
  },
  {
    usage: 'stop',
    summary: 'Brake the carriage as hard as its motor allows',
    run: (_, { host }) => host.stop(),
  },
  {
    usage: 'carriage',
    summary: 'Answers `carriage`: `isHome`, `isMoving`, the `steps` sent, and `positionMm`',
    run: async (_, { host }) => ({ carriage: await host.carriage() }),
  },
  {
    usage: 'expect home LEVEL',
    summary: 'The home sensor reads 1 or 0',
    run: async ([level], { host }) => {
      const wanted = parseWhole(level, 'the level');
      if (wanted > 1) throw new InputError(`the home sensor reads 0 or 1, not ${wanted}`);
      const { isHome, positionMm } = await host.carriage();
      if (Number(isHome) !== wanted)
        throw new Unmet(
          `expected HOME to read ${wanted}, and the carriage is at ${positionMm.toFixed(2)} mm`,
        );
    },
  },
];
