import type { Board } from '@scantwin/board';
import { type CalibrationReport, presetNamed } from '@scantwin/chips';
import { Host } from '@scantwin/host';
import type { Kernels } from '@scantwin/kernels';
import type { Convergence } from './convergence';
import { SerialFirmwarePort } from './firmware-port';
import { checkFirmware, checkGeometry } from './refusal';

export interface ReadyChain {
  readonly host: Host;
  readonly port: SerialFirmwarePort;
  readonly calibration: CalibrationReport;
}

/** Runs the reference firmware of the board's preset, up to a calibrated chip that is making lines. */
export async function prepareChain(
  board: Board,
  { kernels, convergence }: { kernels?: Kernels; convergence?: Convergence } = {},
): Promise<ReadyChain> {
  checkGeometry(board.info.hardware);
  await checkFirmware(board.info);
  const host = new Host(board);
  const port = new SerialFirmwarePort(host, { kernels });
  const preset = presetNamed(host.chip, board.info.preset);
  await preset.bringUp(port);
  port.watcher = convergence;
  const calibration = await preset.calibrate(port);
  port.watcher = undefined;
  return { host, port, calibration };
}
