export { parseSetup, readSetup, type SetupFile, type SetupOptions } from './setup-file';
