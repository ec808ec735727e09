import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { BlockMemory } from '@scantwin/kernels';
import { type BlockMaker, type MadeBlock, memoriesFor } from './block-maker';
import { buffersOf, type Invitation, type SentBlock, unpackBlock } from './messages';
import type { Tally } from './tally';

/** The main thread holds at most so many blocks of its own. */
const OWN_BLOCKS = 3;
/** It lets the event loop turn this often while it waits, since only that tells it of a worker's death. */
const PATIENCE_MS = 10;

interface ReadyBlock {
  /** Throws if the block could not be made. */
  take(): MadeBlock;
  recycle?(): void;
}

/** The main thread's side of an invitation. It makes a block whenever the one that the host wants is not ready. */
export class SharedRun {
  private readonly ready = new Map<number, ReadyBlock>();
  private readonly spare: BlockMemory[][];
  private hasFailed = false;

  constructor(
    private readonly invitation: Invitation,
    private readonly tally: Tally,
    private readonly maker: BlockMaker,
    private readonly ports: readonly MessagePort[],
  ) {
    this.spare = Array.from({ length: OWN_BLOCKS }, () => memoriesFor(invitation.job));
  }

  /** In order, each valid until the next is asked for. They end early after a stop. The first must be claimed already. */
  async *blocks(): AsyncGenerator<MadeBlock> {
    const { tally, ready, invitation } = this;
    await this.make(0);
    const first = ready.get(0)?.take();
    for (let place = 0; first && place < invitation.blocks; place++) {
      const block = await this.readyBlock(place, first);
      if (!block) return;
      ready.delete(place);
      yield block.take();
      // As on one thread, the last block stays as it is.
      if (place < invitation.blocks - 1) block.recycle?.();
      tally.raise('released');
    }
  }

  private async readyBlock(place: number, first: MadeBlock): Promise<ReadyBlock | undefined> {
    const { tally, ready } = this;
    while (!ready.has(place) && !tally.isStopped) {
      const sent = tally.count('sent');
      for (const port of this.ports) this.collect(port, first);
      if (ready.has(place)) break;
      const own = this.spare.length > 0 && !this.hasFailed ? tally.claim(this.invitation.blocks) : undefined;
      await (own === undefined ? this.waitFor('sent', sent + 1) : this.make(own));
    }
    return ready.get(place);
  }

  private collect(port: MessagePort, first: MadeBlock): void {
    for (let received; (received = receiveMessageOnPort(port));) {
      const sent = received.message as SentBlock;
      const buffers = buffersOf(sent);
      const recycle = (): void => port.postMessage(buffers, buffers);
      if (sent.id !== this.invitation.id) recycle();
      else this.ready.set(sent.place, { take: () => unpackBlock(sent, first), recycle });
    }
  }

  private async make(place: number): Promise<void> {
    const memories = this.spare.pop() as BlockMemory[];
    try {
      const block = this.maker.begin(place, memories);
      if (!(await this.waitFor('chained', place))) return;
      const made = block.finish(this.tally.chain(block.statesAfter));
      this.ready.set(place, { take: () => made, recycle: () => void this.spare.push(memories) });
    } catch (error) {
      // The host gets the blocks before it first.
      this.hasFailed = true;
      this.ready.set(place, {
        take: () => {
          throw error;
        },
      });
    }
  }

  /** False after a stop. */
  private async waitFor(count: 'chained' | 'sent', least: number): Promise<boolean> {
    while (!this.tally.waitFor(count, least, PATIENCE_MS)) {
      if (this.tally.isStopped) return false;
      await new Promise(setImmediate);
    }
    return true;
  }
}
