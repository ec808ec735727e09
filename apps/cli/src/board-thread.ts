import { parentPort } from 'node:worker_threads';
import { serveBlocks } from '@scantwin/board';

if (parentPort) serveBlocks(parentPort);
