import { InputError, unknownName } from '@scantwin/diagnostics';

interface NumberSetting {
  readonly least: number;
  readonly most: number;
  readonly isWhole: boolean;
  /** Without one, the seed chooses. */
  readonly usual?: number;
}

const real = (least: number, most: number, usual: number): NumberSetting => ({
  least,
  most,
  usual,
  isWhole: false,
});
const whole = (least: number, most: number, usual?: number): NumberSetting => ({
  least,
  most,
  usual,
  isWhole: true,
});
const name = 'name' as const;

const pixels = { count: whole(1, 1000, 1), pixel: whole(0, 65535) };

/** `lasts` is the duration of a fault that is not given one: in lines, or for a serial fault in frames. */
export const faultCatalogue = {
  'bit-errors': {
    summary: 'Each bit on the data lanes flips with probability `rate`',
    settings: { rate: real(0, 0.1, 1e-5) },
  },
  'stuck-lane': { summary: '`lane` stays at `level`', settings: { lane: name, level: whole(0, 1, 0) } },
  'swapped-lanes': {
    summary: "`lane` and `other` carry each other's bits",
    settings: { lane: name, other: name },
  },
  'bit-slip': {
    summary: '`lane`, or every data lane, comes `bits` slots late',
    settings: { lane: name, bits: whole(1, 31, 1) },
  },
  'lost-clock': { summary: "The link's clock stops: lines pass, and the host gets none", settings: {} },
  'dropped-line': { summary: 'One line never reaches the host', settings: {}, lasts: 1 },
  'pll-unlock': {
    summary: 'The lock status reads 0, and each line slips by its own number of bits',
    settings: {},
  },
  'corrupt-frame': {
    summary: 'One bit of a serial frame flips on its way to the chip: `bit`, counted from the last',
    settings: { bit: whole(0, 4095) },
    lasts: 1,
  },
  'register-upset': {
    summary: '`bit` of `register` flips, once',
    settings: { register: name, bit: whole(0, 7) },
    lasts: 1,
  },
  'lamp-warm-up': {
    summary: 'The lamp starts at `level`, and warms with a time constant of `seconds`',
    settings: { level: real(0, 1, 0.7), seconds: real(1e-6, 1e4, 0.5) },
  },
  'lamp-flicker': {
    summary: 'The lamp swings by ±`depth` at `hz`',
    settings: { depth: real(0, 1, 0.05), hz: real(0, 1e6, 100) },
  },
  'lamp-failure': { summary: 'The lamp falls to `level`', settings: { level: real(0, 1, 0) } },
  'dead-pixels': {
    summary: '`count` pixels, the first at active pixel `pixel`, do not respond to light',
    settings: pixels,
  },
  'hot-pixels': {
    summary: '`count` pixels, the first at active pixel `pixel`, gain `voltsPerSecond` of dark signal',
    settings: { ...pixels, voltsPerSecond: real(0, 1e6, 1000) },
  },
  dust: {
    summary: '`count` specks, `width` pixels wide, pass `level` of the light',
    settings: { ...pixels, width: whole(1, 1000, 6), level: real(0, 1, 0.6) },
  },
  temperature: {
    summary: 'The sensor is at `celsius`; its dark signal doubles for each 8 °C above 25',
    settings: { celsius: real(-55, 125, 60) },
  },
} as const;

export type FaultKind = keyof typeof faultCatalogue;
type SettingsOf<Kind extends FaultKind> = (typeof faultCatalogue)[Kind]['settings'];

export type FaultOf<Kind extends FaultKind> = {
  readonly kind: Kind;
  /** Lines from now until it starts; for `corrupt-frame`, frames. */
  readonly after?: number;
  /** How many it lasts. Most faults last until they are cleared. */
  readonly lasts?: number;
} & { readonly [Name in keyof SettingsOf<Kind>]?: SettingsOf<Kind>[Name] extends 'name' ? string : number };

export type Fault = { [Kind in FaultKind]: FaultOf<Kind> }[FaultKind];

/** A fault on a board: with its defaults filled in, and its place among the board's lines or frames. */
export interface ArmedFault {
  readonly fault: Fault;
  readonly from: number;
  /** Tells its random numbers from those of other faults. */
  readonly serial: number;
}

const TIMING = { after: whole(0, 2 ** 32 - 1, 0), lasts: whole(1, 2 ** 32 - 1) };

/** Checks a fault, and fills in its defaults. Numbers may come as text. */
export function checkFault({ kind, ...given }: { readonly kind: string }): Fault {
  if (!Object.hasOwn(faultCatalogue, kind))
    throw unknownName('fault', String(kind), Object.keys(faultCatalogue));
  const entry: { settings: Readonly<Record<string, NumberSetting | 'name'>>; lasts?: number } =
    faultCatalogue[kind as FaultKind];
  const settings: typeof entry.settings = {
    ...entry.settings,
    ...TIMING,
    lasts: { ...TIMING.lasts, usual: entry.lasts },
  };
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(settings, key));
  if (unknown !== undefined) throw unknownName(`setting of ${kind}`, unknown, Object.keys(settings));
  const values = Object.entries(settings).flatMap(([key, setting]): [string, string | number][] => {
    const value = (given as Record<string, string | number | undefined>)[key];
    if (setting === 'name') return value === undefined ? [] : [[key, String(value)]];
    const number = value === undefined ? setting.usual : value === '' ? NaN : Number(value);
    if (number === undefined) return [];
    if (number >= setting.least && number <= setting.most && (!setting.isWhole || Number.isInteger(number)))
      return [[key, number]];
    throw new InputError(
      `${key} must be a ${setting.isWhole ? 'whole ' : ''}number from ${setting.least} to ${setting.most}, not ${value}`,
    );
  });
  return { kind, ...Object.fromEntries(values) } as Fault;
}

/** From words such as `dust count=3 after=100`. */
export function parseFault([kind, ...settings]: readonly string[]): Fault {
  const pairs = settings.map((setting) => {
    const [, key, value] = /^([^=]+)=(.*)$/.exec(setting) ?? [];
    if (!key || key === 'kind')
      throw new InputError(`a fault's settings are NAME=VALUE, not "${setting.slice(0, 40)}"`);
    return [key, value] as const;
  });
  return checkFault({ ...Object.fromEntries(pairs), kind });
}

export const parseFaultText = (text: string): Fault => parseFault(text.trim().split(/[\s,]+/));

/** The words that `parseFault` reads. */
export const faultLine = ({ kind, ...settings }: Fault): string =>
  [
    kind,
    ...Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : [`${key}=${value}`])),
  ].join(' ');

export const describeFault = (fault: Fault): string => faultLine({ ...fault, after: undefined });
