import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { borrowPage } from '@scantwin/images';
import { simdKernels } from '@scantwin/kernels';
import type { Page } from '@scantwin/sensor';
import { type Pages, untimed } from '../stages';
import { BlockMaker, memoriesFor } from './block-maker';
import { buffersOf, type Greeting, type Invitation, packBlock } from './messages';
import { Tally } from './tally';

/** A worker has at most so many blocks out. With fewer, it would stand idle while the main thread makes one. */
const BLOCKS_AHEAD = 4;

function borrowed(lent: Invitation['pages']): Pages {
  const pages = new Map([...lent].map(([id, page]) => [id, borrowPage(page)]));
  return { has: (id) => pages.has(id), page: (id) => pages.get(id) as Page };
}

function help({ id, job, blocks, pages }: Invitation, tally: Tally, port: MessagePort): void {
  const maker = new BlockMaker(job, borrowed(pages), simdKernels(), untimed);
  const out: number[] = [];
  for (;;) {
    if (out.length === BLOCKS_AHEAD && !tally.waitFor('released', (out.shift() as number) + 1)) return;
    const place = tally.claim(blocks);
    if (place === undefined) return;
    out.push(place);
    const returned = receiveMessageOnPort(port)?.message as ArrayBuffer[] | undefined;
    const block = maker.begin(place, memoriesFor(job, returned));
    if (!tally.waitFor('chained', place)) return;
    const sent = packBlock(id, place, block.finish(tally.chain(block.statesAfter)));
    port.postMessage(sent, buffersOf(sent));
    tally.raise('sent');
  }
}

/** A worker thread's whole program. Any error ends the thread, which fails the run. */
export function serveBlocks(parent: MessagePort): void {
  parent.once('message', (port: Greeting) =>
    parent.on('message', (invitation: Invitation) => {
      const tally = new Tally(invitation.tally);
      try {
        if (!tally.isStopped) help(invitation, tally, port);
      } catch (error) {
        // Once the host has stopped listening, it may close the page under a block that nobody wants.
        if (!tally.isStopped) throw error;
      }
    }),
  );
}
