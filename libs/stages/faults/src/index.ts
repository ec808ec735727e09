export {
  type ArmedFault,
  checkFault,
  describeFault,
  type Fault,
  faultCatalogue,
  faultLine,
  parseFault,
  parseFaultText,
} from './catalogue';
export { disturbWords, silencesLink } from './link-faults';
export { sensorDisturbance } from './sensor-faults';
