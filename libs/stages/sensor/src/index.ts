export { type AnalogBlock, type SensorSource, type SourceSettings, sourceBlock } from './source';
export {
  type Connection,
  type Mosaic,
  type Rig,
  type SensorProfile,
  type SensorRole,
  type Optics,
  type Wiring,
  activeSpan,
  DRIVEN_BY_BOARD,
  firstLitPixel,
  outputsOf,
  readoutOrder,
  sensorRoles,
} from './rig';
export { driveSensor, type SensorDrive } from './drive';
export {
  type Charge,
  chargeAfter,
  chargesOf,
  cutShort,
  type Exposure,
  exposureSeconds,
  gather,
  type Light,
  MAX_LIGHTS,
  type Run,
  steadyCharge,
} from './exposure';
export { lagPulses, MAX_LAG_PULSES } from './lag';
export { restingLamps } from './lamps';
export { filterAt } from './mosaic';
export { blurWeight, frameProfile } from './optics';
export { isPerfectSource, type PerfectSource } from './perfect-source';
export { sensorProfiles, standardOptics } from './profiles';
export { isSameView, type Page, pageOriginPixel, type Scene, type View } from './scene';
export { levelAt, type PixelWaveform } from './waveform';
export type { Disturbance, Spot } from './readout';
export { Bed, specksOf } from './bed';
export * from './carriage';
export * from './stepper';
export * from './track';
export { stripSpan, trailingRows } from './strip-span';
