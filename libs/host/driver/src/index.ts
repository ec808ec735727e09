export { bringUp, scanAsLeft, usingFolder } from './for-hosts';
export { Geometry } from './geometry';
export { supplyLineTiming } from './line-timing';
export { prepareChain } from './prepare';
export { type Progress, type ScanReport, scanPage } from './scan';
export { SCAN_FILES, scanToFolder } from './scan-files';
export { type ReadyStream, readyStream } from './stream';
export { type LineWatcher, SerialFirmwarePort } from './firmware-port';
export { sharedBus } from './register-bus';
