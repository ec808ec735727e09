import type { InputNetwork } from '@scantwin/analog';
import { HIGH, type Lane, LOW } from '@scantwin/link';
import type { Carriage, Connection, Optics, Rig, SensorProfile, SensorRole } from '@scantwin/sensor';

export type WireOrders = Readonly<
  Record<string, Readonly<Record<string, readonly (number | 'low' | 'high')[]>>>
>;

/** The values that a part may have, besides the one on the standard board. */
export interface PartLimits {
  readonly least: number;
  readonly most: number;
  readonly isWhole?: boolean;
}

/** How one of a board's several chips is wired. */
export interface ChipSite {
  /** The level of its address pin at power-up. */
  readonly ce: 0 | 1 | 'z';
  /** For each chip after the first: the first's timing pin that starts its lines. */
  readonly trigger?: string;
}

/** Everything on a board but the chip. */
export interface Hardware extends Rig {
  readonly clock: { readonly hz: number; readonly source: 'oscillator' | 'crystal' };
  readonly inputs: InputNetwork;
  /** Set if chips share the sensor and the serial bus. The first clocks the sensor. */
  readonly chips?: readonly ChipSite[];
  readonly link: {
    /** The lowest swing at the chip's LVDS pins that the receiver can read, after the cable's loss. */
    readonly minimumSwingVolts: number;
    /** Overrides of the chip's wire orders: by output format, then by lane. */
    readonly wireOrder: WireOrders;
  };
  /** Parts that only this chip's board has, as named numbers. Its standard board names them all. */
  readonly parts?: Readonly<Record<string, number>>;
  /** The chip's assumptions that this board changes, each with the reading to take. */
  readonly assume?: Readonly<Record<string, string>>;
  /** Only on a chip's standard board: a resolved board has been checked against them. */
  readonly partLimits?: Readonly<Record<string, PartLimits>>;
}

/** Changes to a chip's standard board: what a board file holds. */
export interface BoardDescription {
  readonly clock?: Partial<Hardware['clock']>;
  /** A built-in profile's name, or changes to one. */
  readonly sensor?: string | (Partial<SensorProfile> & { readonly extends?: string });
  readonly optics?: Partial<Optics>;
  /** Changes to the standard carriage. `null` takes the carriage away. */
  readonly carriage?: Partial<Carriage> | null;
  /** `null` takes a connection away. */
  readonly wiring?: Partial<Record<SensorRole, Connection | null>> & {
    readonly outputs?: readonly string[];
    readonly outputDelayNs?: number;
  };
  readonly inputs?: Partial<InputNetwork>;
  readonly chips?: Hardware['chips'];
  readonly link?: Partial<Hardware['link']>;
  readonly parts?: Hardware['parts'];
  readonly assume?: Hardware['assume'];
}

/** The lanes of an output format, with the board's overrides. */
export const lanesOf = (
  wireOrders: Readonly<Record<string, readonly Lane[]>>,
  format: string,
  { link }: Hardware,
): Lane[] =>
  wireOrders[format].map((lane) => ({
    ...lane,
    slots:
      link.wireOrder[format]?.[lane.name]?.map((slot) =>
        slot === 'low' ? LOW : slot === 'high' ? HIGH : slot,
      ) ?? lane.slots,
  }));

/** Bits `high` down to `low`. */
export const bitRange = (high: number, low: number): number[] =>
  Array.from({ length: high - low + 1 }, (_, n) => high - n);

/** Slots from a string such as `1100011`. */
export const fixedSlots = (levels: string): number[] =>
  [...levels].map((level) => (level === '1' ? HIGH : LOW));
