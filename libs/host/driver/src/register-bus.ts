import { chipCount } from '@scantwin/chips';
import type { Host } from '@scantwin/host';
import { encodeFrame, type Frame, readBack } from '@scantwin/registers';

/** How firmware reaches the registers. An address has its page in the high byte. */
export interface RegisterBus {
  write(registers: readonly (readonly [address: number, value: number])[]): Promise<void>;
  read(address: number): Promise<number>;
  /** Is told that the chip's registers have been reset, the page select among them. */
  wasReset?(): void;
}

/** Raw frames for a port as it powers up, with a page select only where the page changes. */
export function rawFrameBus(host: Host, device = 0): RegisterBus {
  const { serial, table } = host.chip;
  let selectedPage: number | undefined;

  const frame = (address: number, data?: number): Frame =>
    encodeFrame(serial, { read: data === undefined, device, address, data: data ?? 0 });

  /** A write if there is `data`, or else a read. */
  function framesFor(address: number, data?: number): Frame[] {
    const page = address >> 8;
    const select =
      table.pageAddress === undefined || selectedPage === page ? [] : [frame(table.pageAddress, page)];
    selectedPage = page;
    return [...select, frame(address & 0xff, data)];
  }

  const send = (frames: readonly Frame[]): ReturnType<Host['perform']> =>
    host.perform(...frames.map((bits) => ({ kind: 'frame', bits }) as const));

  return {
    async write(registers) {
      await send(registers.flatMap(([address, value]) => framesFor(address, value)));
    },
    async read(address) {
      // The data comes out during the second frame.
      const outcomes = await send([...framesFor(address), ...framesFor(address)]);
      return readBack(outcomes[outcomes.length - 1].frames[0]);
    },
    wasReset() {
      selectedPage = undefined;
    },
  };
}

/** Does `work` on one of a board's several chips, and leaves chip 0 selected. */
export async function selecting<Result>(
  host: Host,
  position: number,
  work: () => Promise<Result>,
): Promise<Result> {
  if (chipCount(host.board.info.hardware) === 1) return work();
  await host.selectChip(position);
  return work().finally(() => host.selectChip(0));
}

/** Reads and writes as the console makes them, which suit the port whatever another user of the board has done to it. */
export function sharedBus(host: Host, position = 0): RegisterBus {
  const nameOf = (address: number): number | [number, number] =>
    host.chip.table.pageAddress === undefined ? address : [address >> 8, address & 0xff];
  return {
    write: (registers) =>
      selecting(host, position, async () => {
        for (const [address, value] of registers) await host.write(nameOf(address), value);
      }),
    read: (address) => selecting(host, position, () => host.read(nameOf(address))),
  };
}
