import type { Hardware } from '@scantwin/chips';
import { wholeBoardFile } from '@scantwin/board-file';

// A client of release 0.1.0 refuses a board file with a key that it does not know. These came later.
const LATER_KEYS = ['chips', 'carriage', 'assume'];
const LATER_SENSOR_KEYS = [
  'unshieldedPixels',
  'segmentOrder',
  'staggerLines',
  'transferGuardNs',
  'minShiftNs',
  'minResetNs',
  'minClearLeadNs',
  'maxClearLeadNs',
  'minClearTrailNs',
  'lagShare',
];

const without = (keys: readonly string[], section: object): object =>
  Object.fromEntries(Object.entries(section).filter(([key]) => !keys.includes(key)));

/** The board in JSON, with only the keys of the first release. */
export const firstBoardFileText = (hardware: Hardware): string =>
  JSON.stringify({
    ...without(LATER_KEYS, wholeBoardFile(hardware)),
    sensor: without(LATER_SENSOR_KEYS, hardware.sensor),
  });
