import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { chipNamed, chipNames, presetNamed } from '@scantwin/chips';
import { SerialFirmwarePort } from '@scantwin/driver';
import { SharedBoard } from '../shared-board';
import { Receiver } from './receiver';

it.each(chipNames)(
  'keeps the lines of the %s that pass in a sleep, as if they had been asked for',
  async (chip) => {
    const board = new SharedBoard(openLocalBoard({ chip }));
    await presetNamed(chipNamed(chip), 'default').bringUp(new SerialFirmwarePort(board.host));
    await board.host.skip(1);
    const snapshot = await board.host.save();
    const frameAfter = async (sleptLines) => {
      await board.host.restore(snapshot);
      const receiver = new Receiver(board);
      const { width, lineSeconds } = await receiver.shape();
      receiver.start({ width, height: 4 });
      for (let half = 0; half < 2 * sleptLines; half++) await receiver.pass(lineSeconds / 2);
      return receiver.frame();
    };
    const asked = await frameAfter(0);
    expect([new Set(asked).size > 2, asked.equals(await frameAfter(2.5))]).toEqual([true, true]);
  },
);
