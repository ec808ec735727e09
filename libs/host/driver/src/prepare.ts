import type { Board } from '@scantwin/board';
import { type CalibrationReport, type Preset, presetNamed } from '@scantwin/chips';
import { Host } from '@scantwin/host';
import type { Kernels } from '@scantwin/kernels';
import type { Convergence } from './convergence';
import { SerialFirmwarePort } from './firmware-port';
import { parkOnStrip, warmLamp } from './flatbed/strip';
import { checkFirmware, checkGeometry } from './refusal';

export interface ReadyChain {
  readonly host: Host;
  readonly port: SerialFirmwarePort;
  readonly calibration: CalibrationReport;
}

/** All that comes before a calibration. On a flatbed, that includes finding the strip and warming the lamp. */
export async function startChip(host: Host, port: SerialFirmwarePort, preset: Preset): Promise<void> {
  const isFlatbed = await parkOnStrip(host);
  await preset.bringUp(port);
  if (isFlatbed) await warmLamp(port);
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
  await startChip(host, port, preset);
  port.watcher = convergence;
  const calibration = await preset.calibrate(port);
  port.watcher = undefined;
  return { host, port, calibration };
}
