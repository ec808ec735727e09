export { type AnalogBlock, type SourceSettings, sourceBlock } from './source';
export {
  type Connection,
  type Mosaic,
  type Rig,
  type SensorProfile,
  type SensorRole,
  type Optics,
  type Wiring,
  outputsOf,
  sensorRoles,
} from './rig';
export { driveSensor, type SensorDrive } from './drive';
export { filterAt } from './mosaic';
export { blurWeight } from './optics';
export { isPerfectSource, type PerfectSource } from './perfect-source';
export { sensorProfiles, standardOptics } from './profiles';
export { type Page, pageOriginPixel } from './scene';
export { levelAt, type PixelWaveform } from './waveform';
export type { Disturbance, Spot } from './readout';
