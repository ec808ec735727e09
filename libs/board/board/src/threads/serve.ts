import type { MessagePort } from 'node:worker_threads';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { type Glass, type ImageSource, type PageInfo, PageStore } from '@scantwin/images';
import type { AnalogBlock } from '@scantwin/sensor';
import { MAX_PAGES } from '../local-board';
import { analogBlocks, type SourceRequest } from '../stages';
import { Ring } from './ring';

/** The thread's side. It serves one board, and calls come in order. */
export class ThreadCalls {
  private readonly pages = new PageStore(MAX_PAGES);
  private readonly analog = new Ring();
  private blocks: Iterator<AnalogBlock, undefined> | undefined;

  loadPage(image: ImageSource, mostWidth: number, glass?: Glass): Promise<PageInfo> {
    return this.pages.load(image, mostWidth, glass);
  }

  openSource(request: SourceRequest): void {
    this.blocks = analogBlocks(request, this.pages, this.analog);
  }

  nextBlock(): AnalogBlock | undefined {
    this.analog.turn();
    return this.blocks?.next().value;
  }

  close(): void {
    this.pages.clear();
  }
}

export interface Call {
  readonly id: number;
  readonly name: keyof ThreadCalls;
  readonly args: unknown[];
}

export interface Answer {
  readonly id: number;
  readonly value?: unknown;
  readonly failure?: { readonly message: string; readonly isInput: boolean };
}

export function serveSensor(port: MessagePort): void {
  const calls = new ThreadCalls();
  const answer = async ({ id, name, args }: Call): Promise<Answer> => {
    try {
      return { id, value: await (calls[name] as (...given: unknown[]) => unknown)(...args) };
    } catch (error) {
      return { id, failure: { message: messageOf(error), isInput: error instanceof InputError } };
    }
  };
  port.on('message', (call: Call) => void answer(call).then((made) => port.postMessage(made)));
}
