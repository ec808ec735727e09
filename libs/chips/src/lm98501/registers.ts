import {
  choice,
  each,
  type FieldValues,
  flag,
  named,
  register,
  RegisterTable,
  single,
  uint,
} from '@scantwin/registers';
import { readingOf } from '../assumptions';
import type { Hardware } from '../hardware';
import { assumptions } from './assumptions';

/** The four pairs of a gain and an offset register. */
export const PAIRS = [0, 1, 2, 3] as const;
export type Pair = (typeof PAIRS)[number];

export const CFA_LINES = [0, 1] as const;
export const CFA_PIXELS = [0, 1, 2, 3] as const;

const NO_PROBE = { unmodelled: 'AOUT+ and AOUT− are analog test pins, and the board has no probe on them' };

/** Datasheet table 2, and "Register Data". */
const registers = [
  ...PAIRS.map((pair) => single(`gain${pair}`, pair, 0, uint([7, 0], 'The PGA gain, 0.125 dB a code'))),
  ...PAIRS.map((pair) =>
    single(
      `offset${pair}`,
      0x4 + pair,
      0,
      uint([7, 0], 'The offset, 0.4 LSB a step; bit 7 makes it negative'),
    ),
  ),
  ...CFA_LINES.map((line) =>
    register(
      `cfaLine${line}`,
      0x8 + line,
      {},
      each(CFA_PIXELS, (pixel) =>
        named(
          `line${line}Pixel${pixel}`,
          choice([2 * pixel + 1, 2 * pixel], PAIRS, 'The gain and offset pair of this place in the pattern'),
        ),
      ),
    ),
  ),
  register(
    'cfaDefinition',
    0xa,
    {},
    each(CFA_LINES, (line) =>
      named(
        `line${line}Length`,
        choice([2 * line + 1, 2 * line], [1, 2, 3, 4], "The pixels in this line's pattern"),
      ),
    ),
  ),
  single('blackLevel', 0xb, 16, uint([7, 0], 'The code that the black loop brings black to')),
  register(
    'softwareControl0',
    0xc,
    { reset: 0x4e },
    {
      offsetOutput: flag(7, "The black loop's error goes to the data bus, and not to the DAC"),
      serialOutput: flag(6, 'SO DATA is driven'),
      integration: choice([5, 4], [1, 4, 8, 16], "What the black loop's error is divided by"),
      autoBlack: flag(3, 'The black loop runs, and owns the offset registers'),
      overrideEdge: choice(2, ['falling', 'rising'], 'The edge of SHP and SHD that takes a sample'),
      input: choice(1, ['aux', 'ccd'], 'AUX IN with sample and hold, or VIN with CDS'),
      powerDown: flag(0, 'The analog circuits are off'),
    },
  ),
  register(
    'softwareControl1',
    0xd,
    { reservedBits: 0x03 },
    {
      analogOutput: choice([5, 4], ['cds', 'pga1', 'pga2', 'pga3'], 'The stage that AOUT shows', NO_PROBE),
      analogOutputEnable: flag(3, 'AOUT is driven', NO_PROBE),
    },
  ),
  register(
    'powerLevel0',
    0xe,
    { reset: 0xaa },
    {
      pga1Bias: uint([7, 6], "The power of the PGA's first stage"),
      pgaInputBias: uint([5, 4], "The power of the PGA's common-mode input"),
      cdsBias: uint([3, 2], 'The power of the CDS amplifier'),
      cdsInputBias: uint([1, 0], "The power of the CDS's common-mode input"),
    },
  ),
  register(
    'powerLevel1',
    0xf,
    { reset: 0x5a },
    {
      adcCoarseBias: uint([7, 6], "The power of the ADC's coarse bank"),
      adcFineBias: uint([5, 4], "The power of the ADC's fine bank"),
      pga3Bias: uint([3, 2], "The power of the PGA's third stage"),
      pga2Bias: uint([1, 0], "The power of the PGA's second stage"),
    },
  ),
];

export const table = new RegisterTable(registers);
export type Values = FieldValues<typeof registers>;

export const AMPLIFIER_TRIMS = [
  'cdsInputBias',
  'cdsBias',
  'pgaInputBias',
  'pga1Bias',
  'pga2Bias',
  'pga3Bias',
] as const;
export const ADC_TRIMS = ['adcCoarseBias', 'adcFineBias'] as const;
export type Trim = (typeof AMPLIFIER_TRIMS | typeof ADC_TRIMS)[number];

/** How many codes a power setting is above its default. */
export const trimOf = (r: Values, trim: Trim): number => r[trim] - table.field(trim).reset;

const SIGN_BIT = 0x80;
const isTwosComplement = (hardware: Hardware): boolean =>
  readingOf(assumptions, 'offsetFormat', hardware) === 'twos-complement';

export function offsetSteps(code: number, hardware: Hardware): number {
  if (code < SIGN_BIT) return code;
  return isTwosComplement(hardware) ? code - 2 * SIGN_BIT : SIGN_BIT - code;
}

export function offsetCode(steps: number, hardware: Hardware): number {
  if (steps >= 0) return Math.abs(steps);
  return isTwosComplement(hardware) ? 2 * SIGN_BIT + steps : SIGN_BIT - steps;
}
