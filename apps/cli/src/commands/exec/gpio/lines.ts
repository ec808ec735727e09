import { MOTOR_PINS } from '@scantwin/board';
import type { InputPin } from '@scantwin/chips';
import type { Host } from '@scantwin/host';
import type { ImageSource } from '@scantwin/images';
import type { Bit, Level } from '@scantwin/timing';
import type { SpiWires } from '../spi/wires';

/** What one GPIO line is wired to. */
export interface Line {
  readonly name: string;
  /** What is on it tells a floating line from both levels. */
  readonly isThreeState?: boolean;
  level(): Promise<Bit> | Bit;
  /** Not set if the board drives the line. */
  drive?(level: Level): Promise<void>;
}

export interface BoardLines {
  readonly all: readonly Line[];
  isFeeding(): boolean;
}

function chipPin(host: Host, name: string, pin: Omit<InputPin, 'summary'>): Line {
  let level = pin.rest;
  return {
    name,
    isThreeState: pin.isThreeState,
    level: () => ((level === 'z' ? (pin.pulledTo ?? pin.rest) : level) === 1 ? 1 : 0),
    drive(next) {
      level = next;
      return host.pin(name, next);
    },
  };
}

/** A line that switches something on the board, and goes back to `rest` when it floats. */
function switchLine(name: string, rest: Bit, changed: (isHigh: boolean) => Promise<void>): Line {
  let level = rest;
  return {
    name,
    level: () => level,
    async drive(given) {
      const next = given === 'z' ? rest : given;
      if (next === level) return;
      level = next;
      await changed(next === 1);
    },
  };
}

function carriageLines(host: Host): Line[] {
  if (!host.board.info.hardware.carriage) return [];
  const home = async (): Promise<Bit> =>
    (await host.perform({ kind: 'carriage' }))[0].carriage?.isHome ? 1 : 0;
  return [...MOTOR_PINS.map((name) => chipPin(host, name, { rest: 0 })), { name: 'HOME', level: home }];
}

/** The chip's input pins, then the board's own lines. Programs may rely on this order. */
export function boardLines(host: Host, wires: SpiWires, page: () => Promise<ImageSource>): BoardLines {
  const state = { isLit: true, isFeeding: false };
  let pageId: string | undefined;
  const show = async (change: Partial<typeof state>): Promise<void> => {
    Object.assign(state, change);
    if (!state.isLit || !state.isFeeding) return host.input({ kind: state.isLit ? 'white' : 'dark' });
    if (pageId === undefined) pageId = (await host.image(await page())).id;
    else await host.input({ kind: 'page', pageId });
  };
  return {
    all: [
      ...Object.entries(host.chip.pins).map(([name, pin]) => chipPin(host, name, pin)),
      switchLine('LAMP', 1, (isLit) => show({ isLit })),
      switchLine('FEED', 0, (isFeeding) => show({ isFeeding })),
      switchLine('SEN', 1, (isHigh) => wires.select('gpio', !isHigh)),
      ...carriageLines(host),
    ],
    isFeeding: () => state.isFeeding,
  };
}
