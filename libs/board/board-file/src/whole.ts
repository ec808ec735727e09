import type { Hardware } from '@scantwin/chips';
import { sensorRoles } from '@scantwin/sensor';
import type { BoardFile } from './read';
import { BOARD_FILE_VERSION } from './schema';

/** A board file that leaves nothing to be inherited: it also says which connections the board lacks. */
export const wholeBoardFile = (hardware: Hardware): BoardFile => ({
  version: BOARD_FILE_VERSION,
  ...hardware,
  wiring: { ...Object.fromEntries(sensorRoles.map((role) => [role, null])), ...hardware.wiring },
});
