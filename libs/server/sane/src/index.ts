export { SANE_PORT, serveSane } from './server';
