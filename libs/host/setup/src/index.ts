export { parseSetup, readSetup, type SetupFile } from './setup-file';
