export { markAssumed } from './assumptions';
export {
  type Calibration,
  type CalibrationProgress,
  type Chip,
  type Control,
  type Decoder,
  type Description,
  type HostChange,
  type InputPin,
  powerUpConditions,
  type Subject,
} from './chip';
export type { CalibrationReport, FirmwarePort, Preset } from './firmware';
export type { Conditions } from './conditions';
export type { BoardDescription, Hardware } from './hardware';
export type { Measure } from './measure';
export { placeOfField } from './rules';
export { resolveHardware } from './resolve-hardware';
export {
  type ChipName,
  chipNamed,
  chipNames,
  type ChipValues,
  defaultChipName,
  presetNamed,
} from './registry';
export {
  chipCount,
  hardwareSeenBy,
  inputsOnBoard,
  MAX_CHIPS,
  nameOnBoard,
  positionOfName,
  slavePositions,
} from './several-chips';
export { checkHostTiming, type HostTiming, hostTimingOf, hostTimingSettings } from './host-timing';
export { sclkDiagnostics, type SerialTiming } from './serial-timing';
export type { Limits, Quantities, Test, TestKind, TestOf, TestPlan } from './test-plan';
