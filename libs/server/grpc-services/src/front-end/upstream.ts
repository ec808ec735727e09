import type { FrontEndPorts } from '@scantwin/board';
import type { Glass, ImageSource, PageInfo } from '@scantwin/images';
import type { ServiceStatus } from '@scantwin/rpc';

/** The stages that the front end calls on. */
export abstract class Upstream {
  /** Where hosts are told that the link is. */
  abstract readonly linkAddress: string;
  abstract portsFor(boardId: string): FrontEndPorts;
  abstract loadPage(image: ImageSource, maxWidth: number, glass?: Glass): Promise<PageInfo>;
  /** Of those that are in other processes. */
  abstract status(): Promise<ServiceStatus[]>;
}
