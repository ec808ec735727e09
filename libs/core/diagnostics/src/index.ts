export { catalogue, type DiagnosticCode, type Severity } from './catalogue';
export {
  causeOf,
  type Diagnostic,
  DiagnosticLog,
  diagnostic,
  type FailOn,
  failures,
  formatDiagnostic,
  isHostMistake,
} from './diagnostic';
export {
  AccessError,
  InputError,
  LimitError,
  messageOf,
  NotFoundError,
  RunError,
  UnavailableError,
  unknownName,
} from './errors';
export { counted, hex, megahertz } from './format';
