export { parseAddress, type RegisterAddress } from './address';
export { choice, type Field, type FieldEffect, flag, reserved, uint } from './field';
export { each, named, page, type Register, register, single, wide } from './register';
export { type FieldValues, RegisterFile, type WriteRules } from './register-file';
export {
  decodeFrame,
  encodeFrame,
  type Frame,
  idlePort,
  type PortAnswer,
  type PortCommand,
  type PortConditions,
  type PortState,
  readBack,
  type SerialFormat,
  shiftFrame,
} from './serial-port';
export { type PlacedByte, type PlacedField, RegisterTable } from './table';
