import { chipNamed, chipNames } from '@scantwin/chips';
import { type Choice, type Glass, resolutionsOf, toMm } from './choice';
import { array, pointer, SaneError, STATUS, string, toFixed, word, words } from './wire';

export const TYPE = { bool: 0, int: 1, fixed: 2, string: 3, button: 4, group: 5 } as const;
const UNIT = { none: 0, bit: 2, mm: 3, dpi: 4 } as const;
const CAPABILITY = { settable: 1, readable: 4 } as const;
const CONSTRAINT = { none: 0, range: 1, wordList: 2, stringList: 3 } as const;

/** An option as the SANE standard describes it (4.2.9). Values are as they go on the wire. */
export interface Option {
  readonly name: string;
  readonly title: string;
  readonly help: string;
  readonly type: keyof typeof TYPE;
  /** What it sets. The first option and the groups set nothing. */
  readonly key?: keyof Choice;
  readonly unit?: keyof typeof UNIT;
  /** A range from 0. */
  readonly max?: number;
  readonly numbers?: readonly number[];
  readonly names?: readonly string[];
}

const STRING_BYTES = 256;

export const sizeOf = ({ type }: Option): number =>
  type === 'group' ? 0 : type === 'string' ? STRING_BYTES : 4;

const group = (title: string): Option => ({ name: '', title, help: '', type: 'group' });

/** Their number and order never change. The resolution and the area have the standard's names (4.5). */
export function optionsOf({ chip }: Choice, glass: Glass): Option[] {
  const edge = (name: string, key: keyof Choice, title: string, pixels: number): Option => ({
    name,
    key,
    title,
    help: `${title} of the scan area, from the page's top left corner.`,
    type: 'fixed',
    unit: 'mm',
    max: toFixed(toMm(pixels, glass)),
  });
  return [
    { name: '', title: 'Number of options', help: 'How many options there are.', type: 'int' },
    group('Scan mode'),
    {
      name: 'mode',
      key: 'mode',
      title: 'Scan mode',
      help: 'Colour, or its luminance.',
      type: 'string',
      names: ['Color', 'Gray'],
    },
    {
      name: 'depth',
      key: 'depth',
      title: 'Bit depth',
      help: 'Bits in a sample. Both depths are sRGB.',
      type: 'int',
      unit: 'bit',
      numbers: [8, 16],
    },
    {
      name: 'resolution',
      key: 'dpi',
      title: 'Scan resolution',
      help: "The highest is the sensor's own.",
      type: 'int',
      unit: 'dpi',
      numbers: resolutionsOf(glass),
    },
    group('Geometry'),
    edge('tl-x', 'leftMm', 'Top-left x', glass.width),
    edge('tl-y', 'topMm', 'Top-left y', glass.height),
    edge('br-x', 'rightMm', 'Bottom-right x', glass.width),
    edge('br-y', 'bottomMm', 'Bottom-right y', glass.height),
    group('Board'),
    {
      name: 'chip',
      key: 'chip',
      title: 'Chip',
      help: 'The analog front end.',
      type: 'string',
      names: chipNames,
    },
    {
      name: 'preset',
      key: 'preset',
      title: 'Preset',
      help: 'A sensor, wiring and firmware that go together. Set the chip first.',
      type: 'string',
      names: Object.keys(chipNamed(chip).presets),
    },
    {
      name: 'seed',
      key: 'seed',
      title: 'Seed',
      help: "Picks the noise and this part's mismatch.",
      type: 'int',
      max: 2 ** 31 - 1,
    },
    {
      name: 'ideal',
      key: 'ideal',
      title: 'Ideal',
      help: 'No noise, mismatch, non-linearity, crosstalk or blur.',
      type: 'bool',
    },
    {
      name: 'fault',
      key: 'faults',
      title: 'Fault',
      help: 'A fault and its settings, as in "dust count=3 after=100". Put ";" between several.',
      type: 'string',
    },
  ];
}

function constraintOf({ max, numbers, names }: Option): Buffer[] {
  if (max !== undefined) return [word(CONSTRAINT.range), pointer(words(0, max, 0))];
  // A word list begins with its own length, inside the array.
  if (numbers) return [word(CONSTRAINT.wordList), array([numbers.length, ...numbers].map(word))];
  if (names) return [word(CONSTRAINT.stringList), array([...names.map((name) => string(name)), string()])];
  return [word(CONSTRAINT.none)];
}

export function descriptorOf(option: Option): Buffer {
  const { name, title, help, type, key, unit = 'none' } = option;
  const capabilities = type === 'group' ? 0 : CAPABILITY.readable | (key ? CAPABILITY.settable : 0);
  return pointer(
    ...[name, title, help].map((text) => string(text)),
    words(TYPE[type], UNIT[unit], sizeOf(option), capabilities),
    ...constraintOf(option),
  );
}

/** The nearest value that the option can take. */
export function constrain(
  { name, type, max, numbers, names }: Option,
  value: number | string,
): number | string {
  if (typeof value === 'string') {
    const folded = value.toLowerCase().replace('colour', 'color').replace('grey', 'gray');
    const found = names?.find((known) => [value.toLowerCase(), folded].includes(known.toLowerCase()));
    if (names && !found)
      throw new SaneError(STATUS.invalid, `${name} is one of ${names.join(', ')}, not "${value}"`);
    return found ?? value;
  }
  if (type === 'bool' && value !== 0 && value !== 1)
    throw new SaneError(STATUS.invalid, `${name} is 0 or 1, not ${value}`);
  if (numbers)
    return numbers.reduce((best, next) => (Math.abs(next - value) <= Math.abs(best - value) ? next : best));
  return Math.min(Math.max(value, 0), max ?? Infinity);
}
