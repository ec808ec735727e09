export { WaveRecorder } from './recorder';
