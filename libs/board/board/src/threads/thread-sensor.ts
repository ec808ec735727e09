import { buffer } from 'node:stream/consumers';
import { imageChunks, nameOf } from '@scantwin/images';
import type { SensorStage } from '../local-board';
import { BLOCKS_AHEAD } from './ring';
import { Thread } from './thread';

/**
 * The sensor on a worker thread; `program` calls `serveSensor`. The link would balance the two threads better, but
 * passing its codes and words between the cores' caches costs more than that gains.
 */
export function threadSensor(program: string): SensorStage {
  const thread = new Thread(program);
  return {
    async loadPage(image, mostWidth, glass) {
      // sharp must stay loaded after a thread that uses it has ended, so this thread loads it too.
      await import('sharp');
      const sent = 'path' in image ? image : { name: nameOf(image), bytes: await buffer(imageChunks(image)) };
      return thread.call('loadPage', sent, mostWidth, glass);
    },

    async *source(request) {
      await thread.call('openSource', request);
      const ahead = Array.from({ length: BLOCKS_AHEAD }, () => thread.call('nextBlock'));
      for (let block; (block = await ahead.shift());) {
        ahead.push(thread.call('nextBlock'));
        yield block;
      }
    },

    close: () => thread.call('close').finally(() => thread.stop()),
  };
}
