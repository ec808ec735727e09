import { tmpdir } from 'node:os';
import { type CalibrationReport, presetNamed } from '@scantwin/chips';
import { causeOf, type Diagnostic } from '@scantwin/diagnostics';
import { temporaryFolder } from '@scantwin/files';
import type { Host } from '@scantwin/host';
import type { ImageSource } from '@scantwin/images';
import { SerialFirmwarePort } from './firmware-port';
import { startChip } from './prepare';
import type { MeasuredReport } from './quality';
import { checkFirmware, checkGeometry } from './refusal';
import { sharedBus } from './register-bus';
import { scanToFolder } from './scan-files';

// What the driver does for a host that keeps its board: a script, a test or a C program.

/** Runs the preset's firmware, calibration included, whatever the host has written before. It leaves the lid on. */
export async function bringUp(host: Host): Promise<CalibrationReport> {
  const { info } = host.board;
  checkGeometry(info.hardware);
  await checkFirmware(info);
  const port = new SerialFirmwarePort(host, { bus: sharedBus(host) });
  const preset = presetNamed(host.chip, info.preset);
  await port.show('white');
  await startChip(host, port, preset);
  const calibration = await preset.calibrate(port);
  await port.show('white');
  return calibration;
}

/**
 * Scans a page with the chip as `host` has left it, and puts the lid back. The report's diagnostics start with `earlier`,
 * and `host` is told the rest.
 */
export async function scanAsLeft(
  host: Host,
  image: ImageSource,
  folder: string,
  earlier: readonly Diagnostic[],
): Promise<MeasuredReport> {
  const setUp = (driver: Host): Promise<void> => Promise.resolve(driver.note(earlier));
  const report = await scanToFolder(host.board, { image, setUp }, folder);
  await host.input({ kind: 'white' });
  const counts = new Map(earlier.map((entry) => [causeOf(entry), entry.count]));
  host.note(
    report.diagnostics
      .map((entry) => ({ ...entry, count: entry.count - (counts.get(causeOf(entry)) ?? 0) }))
      .filter(({ count }) => count > 0),
  );
  return report;
}

/** Gives `work` that folder, or with none, one that is removed afterwards. */
export async function usingFolder<Result>(
  folder: string | undefined,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  if (folder !== undefined) return work(folder);
  const temporary = temporaryFolder(tmpdir());
  return work(temporary.path).finally(temporary.remove);
}
