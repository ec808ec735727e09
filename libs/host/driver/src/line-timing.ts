import { type Action, openLocalBoard } from '@scantwin/board';
import { wholeBoardFile } from '@scantwin/board-file';
import { presetNamed } from '@scantwin/chips';
import { Host, observed } from '@scantwin/host';
import { SerialFirmwarePort } from './firmware-port';

/**
 * Starts the line timing that the preset's host makes, if it makes any, and sends no frame. This is for a set-up that can
 * only speak to the serial port: on a real board, the timing comes from other hardware.
 */
export async function supplyLineTiming(host: Host): Promise<void> {
  const { hardware, ...info } = host.board.info;
  const actions: Action[] = [];
  const copy = observed(openLocalBoard({ ...info, board: wholeBoardFile(hardware) }), {
    performed: (action) =>
      void ((action.kind === 'line' || action.kind === 'timing') && actions.push(action)),
  });
  await presetNamed(host.chip, info.preset)
    .bringUp(new SerialFirmwarePort(new Host(copy)))
    .finally(() => copy.close());
  if (actions.length > 0) await host.perform(...actions);
}
