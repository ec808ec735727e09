import type { Board } from '@scantwin/board';
import type { ImageSource } from '@scantwin/images';
import type { OpenFile } from './driver';
import { GpioChip } from './gpio/chip';
import { type BoardLines, boardLines } from './gpio/lines';
import { ProgramTime } from './program-time';
import type { SharedBoard } from './shared-board';
import { Spidev } from './spi/spidev';
import { SpiWires } from './spi/wires';
import { VideoDevice } from './video/device';
import { Receiver } from './video/receiver';
import { Device, type Drivers } from './wire';

export interface DeviceOptions {
  readonly folder: string;
  readonly page: () => Promise<ImageSource>;
  readonly followsWallClock: boolean;
}

/** The board's three devices. Before each call, the program's time passes on the board. */
export class Devices implements Drivers {
  /** Until then the program's time is not the board's, so that a C client alone moves time only by its own waits. */
  wereOpened = false;
  private readonly time: ProgramTime;
  private readonly receiver: Receiver;
  private readonly wires: SpiWires;
  private readonly lines: BoardLines;
  private readonly spidev: Spidev;
  private readonly gpio: GpioChip;
  private readonly video: VideoDevice;

  constructor(
    private readonly board: SharedBoard,
    { folder, page, followsWallClock }: DeviceOptions,
  ) {
    this.time = new ProgramTime(folder, followsWallClock);
    this.receiver = new Receiver(board);
    this.wires = new SpiWires(board);
    this.lines = boardLines(board.host, this.wires, page);
    this.spidev = new Spidev(this.wires, (seconds) => this.receiver.pass(seconds));
    this.gpio = new GpioChip(board.host.chip.name, this.lines.all);
    this.video = new VideoDevice(board.host.chip.name, this.receiver, folder);
  }

  open(device: number): OpenFile {
    this.wereOpened = true;
    return device === Device.spi
      ? this.spidev
      : device === Device.gpio
        ? this.gpio.open()
        : this.video.open();
  }

  inTurn<Result>(call: () => Promise<Result>): Promise<Result> {
    return this.board.inTurn(async () => {
      await this.beforeCall();
      return call().finally(() => this.afterCall());
    });
  }

  forClient(): Board {
    return this.board.forClient(
      () => this.beforeCall(),
      () => this.afterCall(),
    );
  }

  /** The program has ended. */
  async finish(): Promise<void> {
    await this.inTurn(() => Promise.resolve(this.wires.finish()));
    this.time.close();
  }

  private async beforeCall(): Promise<void> {
    const seconds = this.time.take();
    if (this.wereOpened) await this.receiver.pass(seconds);
  }

  private async afterCall(): Promise<void> {
    await this.gpio.sendEdges();
    await this.video.showReadiness();
    this.time.callEnded(this.receiver.isOn || this.lines.isFeeding());
  }
}
