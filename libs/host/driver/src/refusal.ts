import { type BoardInfo, openLocalBoard, Plan, type Setup } from '@scantwin/board';
import { wholeBoardFile } from '@scantwin/board-file';
import { type Hardware, presetNamed } from '@scantwin/chips';
import { InputError, isHostMistake } from '@scantwin/diagnostics';
import { Host } from '@scantwin/host';
import { SerialFirmwarePort } from './firmware-port';

const refusal = (reason: string): InputError =>
  new InputError(`the reference driver cannot serve this board: ${reason}`);

/** Refuses a sensor whose lines the driver could not make a picture of. */
export function checkGeometry({ sensor, wiring }: Hardware): void {
  const colours = sensor.rows.map(({ colour }) => colour);
  if (colours.length > 1 && [...colours].sort().join() !== 'blue,green,red')
    throw refusal(
      `it needs one row, or a red, a green and a blue one, and the rows are ${colours.join(', ')}`,
    );
  const lamps = [wiring.lampRed, wiring.lampGreen, wiring.lampBlue].filter(Boolean).length;
  if (lamps === 1 || lamps === 2) throw refusal(`it needs all three lamps wired, or none, not ${lamps}`);
  if (lamps > 0 && colours.length > 1) throw refusal('lamps that take turns need a sensor with one row');
}

/**
 * Refuses a board on which the preset's firmware would itself be at fault. It tries the bring-up on a copy of the
 * board, so that the real one's faults and time play no part.
 */
export async function checkFirmware({ hardware, ...info }: BoardInfo): Promise<void> {
  const levels = hardware.chips?.map(({ ce }) => ce) ?? [];
  if (new Set(levels).size < levels.length)
    throw refusal(
      'two of its chips have the same level on CE, so they share an address and would fight on SDO',
    );
  const board = openLocalBoard({ ...info, board: wholeBoardFile(hardware) });
  try {
    const host = new Host(board);
    await presetNamed(host.chip, info.preset).bringUp(new SerialFirmwarePort(host));
    const [{ setup }] = await host.perform({ kind: 'inspect' });
    const plan = new Plan(setup as Setup);
    const halts = plan.decoder.halts();
    const found = halts.length > 0 ? halts : [...plan.rules(true), ...plan.sensorDiagnostics()];
    const reasons = new Set(found.filter(isHostMistake).map(({ message }) => message));
    if (reasons.size > 0) throw refusal(`with its settings, ${[...reasons].join('; ')}`);
  } finally {
    await board.close();
  }
}
