import type { Action } from '@scantwin/board';
import type * as Wire from './generated/messages';
import type { Peer } from './peer';

/** An open stream would hold up the front end's shutdown, so it ends after a pause this long. */
const PAUSE_MS = 100;

export const isSerial = ({ kind }: Action): boolean =>
  kind === 'frame' || kind === 'write' || kind === 'read' || kind === 'peek';

/** Carries a run of serial frames on one stream, since a call for each costs several times as much. One at a time. */
export class SerialStream {
  private open:
    { ask(request: Wire.ConverseRequest): Promise<Wire.ConverseResponse__Output>; close(): void } | undefined;
  private isAsking = false;
  private readonly pause = setTimeout(() => this.isAsking || this.close(), PAUSE_MS).unref();

  constructor(private readonly frontEnd: Peer<'FrontEndService'>) {}

  async ask(request: Wire.ConverseRequest): Promise<Wire.ConverseResponse__Output> {
    this.isAsking = true;
    try {
      return await (this.open ??= this.frontEnd.converse('Converse')).ask(request);
    } catch (error) {
      this.close();
      throw error;
    } finally {
      this.isAsking = false;
      this.pause.refresh();
    }
  }

  close(): void {
    this.open?.close();
    this.open = undefined;
  }
}
