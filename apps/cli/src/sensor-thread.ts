import { parentPort } from 'node:worker_threads';
import { serveSensor } from '@scantwin/board';

if (parentPort) serveSensor(parentPort);
