import { type Board, Plan, type Setup } from '@scantwin/board';
import { chipCount } from '@scantwin/chips';
import { Host } from '@scantwin/host';
import type { Convergence } from './convergence';
import { SerialFirmwarePort } from './firmware-port';
import { parkOnStrip } from './flatbed/strip';
import type { ReadyChain } from './prepare';
import { checkGeometry } from './refusal';
import { selecting } from './register-bus';

/** The chips count a calibration's lines in eight bits. A loop that outlasts this has no end, and is left running. */
const MAX_CALIBRATION_LINES = 256;
const POLL_LINES = 32;
/** A chip that has only just started gets this many lines, for its input clamp to charge the coupling capacitors. */
const START_UP_LINES = 128;

export interface SetUpOptions {
  /**
   * Sets the chip up in place of the preset's firmware. The driver then writes no register, and a wrong set-up gives its
   * wrong picture. What is reported to `host` goes into the scan's report, whose `calibration` is empty.
   */
  readonly setUp?: (host: Host) => Promise<void>;
  /** `setUp` then finds the carriage where it is. Otherwise the driver first parks it on the strip, for the calibration. */
  readonly setUpMovesCarriage?: boolean;
}

/** Gives the host that the user's set-up ran on, if there is a set-up. */
export async function runSetUp(
  board: Board,
  { setUp, setUpMovesCarriage }: SetUpOptions,
): Promise<Host | undefined> {
  if (!setUp) return undefined;
  const host = new Host(board);
  if (!setUpMovesCarriage) await parkOnStrip(host);
  await setUp(host);
  return host;
}

/** Each chip's set-up. */
export async function inspectChips(host: Host): Promise<Setup[]> {
  const setups: Setup[] = [];
  for (let position = 0; position < chipCount(host.board.info.hardware); position++) {
    const [{ setup }] = await selecting(host, position, () => host.perform({ kind: 'inspect' }));
    setups.push(setup as Setup);
  }
  return setups;
}

async function isCalibrating(host: Host): Promise<boolean> {
  const decoders = (await inspectChips(host)).map((setup) => new Plan(setup).decoder);
  return decoders.some((decoder) => decoder.halts().length === 0 && decoder.loops(0) !== undefined);
}

/** How many lines the chip has made since it was started. */
async function ageInLines(port: SerialFirmwarePort): Promise<number> {
  let age = 0;
  for await (const { firstLine, lines } of port.lines(1)) age = firstLine + lines.length;
  return age;
}

/** Takes over a chip as another host has left it, and sends no frame. */
export async function adoptChain(host: Host, convergence: Convergence): Promise<ReadyChain> {
  checkGeometry(host.board.info.hardware);
  const port = new SerialFirmwarePort(host, { fillsSilence: true });
  const setups = await inspectChips(host);
  [port, ...port.slaves].forEach((each, position) => each.adopt(setups[position]));
  port.watcher = convergence;
  for (let lines = 0; lines < MAX_CALIBRATION_LINES && (await isCalibrating(host)); lines += POLL_LINES)
    await port.converge(POLL_LINES);
  port.watcher = undefined;
  await port.skip(Math.max(START_UP_LINES - (await ageInLines(port)), 0));
  return { host, port, calibration: {} };
}
