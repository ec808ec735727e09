import {
  choice,
  each,
  type FieldValues,
  flag,
  named,
  type Register,
  register,
  reserved,
  single,
  uint,
  wide,
} from '@scantwin/registers';

// The registers that both chips have: the LM98620's table 12 and the LM98519's table 10.

export const COLOURS = ['red', 'green', 'blue'] as const;
export type Colour = (typeof COLOURS)[number];

/** The channels, in the order of their registers and of their AGC status bits. */
export const CHANNELS = ['r1', 'r2', 'g1', 'g2', 'b1', 'b2'] as const;
export type Channel = (typeof CHANNELS)[number];

export const internals = {
  counters: ['blackLinesRun', 'agcLinesRun'],
  gates: { agcPin: { sets: 'agcOn', unless: 'agcPinDisable' } },
} as const;

const DIVISORS = [2, 4, 8, 16, 32, 64, 128] as const;
// prettier-ignore
const BLACK_PIXELS = [
  4, 8, 12, 16, 20, 24, 28, ...new Array<typeof reserved>(9).fill(reserved),
  32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448, 480, 512,
] as const;
const EDGES = ['rising', 'falling'] as const;
const setUpAndHold = { unmodelled: "The choice of edge only moves the pins' set-up and hold times" };

/** The fields of register 0x01 that both chips have. Each chip adds its own. */
export const interfaceFields = {
  agcPinActive: choice(5, ['low', 'high'], 'The level of AGC_ONB that starts the AGC'),
  inputProtection: flag(4, 'Hold the inputs a diode drop above ground'),
  serialUsesClock: flag(3, 'The serial port runs on MCLK, and the AGC clears its status as it starts'),
  swapRedBlue: flag(0, 'Red and blue change places at the output'),
};

/** The fields of register 0x03 that both chips have. */
export const gainFields = {
  ...each(COLOURS, (colour, index) =>
    named(
      `${colour}FdacRange`,
      choice(3 + index, ['small', 'large'], "The range of this colour's fine DACs"),
    ),
  ),
  ...each(COLOURS, (colour, index) =>
    named(`${colour}CdsGain`, choice(index, [1, 2.1], "This colour's first-stage gain")),
  ),
};

/** A register with no fields. As `{}`, its type would swallow every other register's in a list. */
export const fixedRegister = (address: number, reset: number): Register<never> =>
  register(`reserved${address.toString(16)}`, address, { reset, reservedBits: 0xff }, {} as never);

type Resets = Readonly<
  Record<'analogConfig' | 'clampConfig' | 'clockConfig' | 'revision' | 'agcConfig', number>
>;

const configuration = (resets: Resets) => [
  register(
    'analogConfig',
    0x00,
    { reset: resets.analogConfig },
    {
      activeBias: flag(7, 'AIB: switch the inputs to VCLP_EXT'),
      passiveBias: flag(6, 'PIB: pull the inputs to half the supply through resistors'),
      sourceFollowers: flag(5, 'Buffer the inputs'),
      powerDown: flag(4, 'Power down the analog circuits'),
      channels: choice(3, [3, 6], 'How many inputs are converted; 3 uses R1, G1 and B1'),
      vclpBufferDisable: flag(2, 'Turn off the buffer that drives VCLP_INT'),
      timingMonitor: flag(1, 'Put the internal sampling pulses on the TESTO pins'),
      cds: flag(0, 'Timing mode: correlated double sampling'),
    },
  ),
  register(
    'clampConfig',
    0x02,
    { reset: resets.clampConfig },
    {
      timingFromPins: flag(7, 'Timing mode: clear in the modes that sample on AFEPHASE alone'),
      sampleEdge: choice(6, EDGES, 'The edge of SAMPLE that starts a sample'),
      holdEdge: choice(5, EDGES, 'The edge of HOLD that ends it'),
      pulsesActive: choice(4, ['low', 'high'], 'The level of SHP and SHD that takes a sample'),
      afePhase: uint([3, 2], 'Each code below 3 samples a quarter of a pixel earlier'),
      pulseTiming: flag(1, 'Timing mode: sample during pulses, not from a SAMPLE edge to a HOLD edge'),
      clampGating: flag(0, 'CLPIN closes the input clamp only during the sampling pulse'),
    },
  ),
  register(
    'clockConfig',
    0x04,
    { reset: resets.clockConfig },
    {
      vclpDivider: flag(7, 'Set VCLP_EXT with a resistor divider'),
      referencePowerDown: flag(6, "Power down the ADC's reference buffers"),
      clpinEdge: choice(5, EDGES, 'The edge of MCLK that captures CLPIN', setUpAndHold),
      inputEdge: choice(4, EDGES, 'The edge of MCLK that captures the other logic inputs', setUpAndHold),
      clockRange: uint(
        [3, 2],
        "The ADC's clock: 0 is 40 MHz and above, 1 is 20 to 40, 2 and 3 are 10 to 20",
        {
          unmodelled: 'The range only trims the clock circuits. A clock outside the range is reported',
        },
      ),
      sh3Disable: flag(1, 'Timing mode: clear only in SH3'),
      clockDoubler: flag(0, "The ADC's clock is twice MCLK"),
    },
  ),
  register(
    'softReset',
    0x06,
    {},
    {
      resetMachines: flag(1, 'Reset the state machines', {
        access: 'self-clearing',
        effect: { kind: 'reset-machines' },
        clears: internals.counters,
      }),
      resetRegisters: flag(0, 'Reset the state machines and the registers', {
        access: 'self-clearing',
        effect: { kind: 'reset-registers' },
      }),
    },
  ),
  single(
    'revision',
    0x07,
    resets.revision,
    uint([7, 0], 'The revision of the silicon', { access: 'read-only' }),
  ),
];

const gainsAndOffsets = CHANNELS.flatMap((channel, index) => [
  single(`${channel}Pga`, 0x08 + 4 * index, 0, uint([7, 0], 'Gain is 283 / (283 − code)')),
  single(`${channel}Cdac`, 0x09 + 4 * index, 0x10, uint([4, 0], 'The coarse offset; 16 is none')),
  wide(`${channel}Fdac`, 0x0a + 4 * index, { reset: 0x400, padBits: 5 }, 'The fine offset; 1024 is none'),
]);

const blackLoop = [
  ...COLOURS.map((colour, index) =>
    register(
      `${colour}BlackTarget`,
      0x20 + index,
      { reset: 0x20, reservedBits: 0x80 },
      named(`${colour}BlackTarget`, uint([6, 0], 'The code that the black loop aims for')),
    ),
  ),
  register(
    'blackControl0',
    0x23,
    { reset: 0x0c, reservedBits: 0x20 },
    {
      blackLines: choice([7, 6], ['endless', 16, 32, 64], 'How many lines the black loop runs for', {
        clears: ['blackLinesRun'],
      }),
      fastShare: choice(4, [0.75, 0.5], 'The share of the error that a line takes out at high speed'),
      autoBlkclp: flag(3, 'The black window follows the fall of CLPIN, not the BLKCLP pin'),
      blackLoop: flag(2, 'Run the black loop. The DACs are read-only meanwhile', {
        clears: ['blackLinesRun'],
      }),
      blackFast: flag(1, 'Use the high speed while the error is large'),
      fdacOnly: flag(0, 'The loop leaves the coarse DACs alone'),
    },
  ),
  register(
    'blackControl1',
    0x24,
    { reset: 0x84 },
    {
      blackPixels: choice([7, 3], BLACK_PIXELS, 'How many black pixels are averaged'),
      blackDivisor: choice([2, 0], DIVISORS, 'A line takes out the error divided by this'),
    },
  ),
  wide(
    'cdacThreshold',
    0x25,
    { reset: 321, padBits: 6 },
    'The fine codes that the loop trades for a coarse one',
  ),
  register(
    'fastMode',
    0x27,
    { reset: 0x88 },
    {
      fastHysteresis: uint([7, 5], 'How far above the threshold an error brings the high speed back'),
      fastThreshold: uint([4, 0], 'The error below which the high speed ends'),
    },
  ),
];

const whiteLoop = (resets: Resets) => [
  register(
    'agcConfig',
    0x28,
    { reset: resets.agcConfig, reservedBits: 0x0e },
    {
      agcSearch: choice(7, ['binary', 'incremental'], 'How the AGC steps the gain'),
      agcSubtractsBlack: flag(6, 'The target is for the peak less the black average'),
      windowReference: choice(5, ['CLPIN', 'BLKCLP'], 'The rising edge that the white window counts from'),
      agcPinDisable: flag(4, 'Ignore the AGC_ONB pin'),
      agcOn: flag(0, 'Start the AGC; reads 1 until it ends', {
        effect: { kind: 'restart-loops' },
        clears: ['agcLinesRun'],
      }),
    },
  ),
  single('peakPixels', 0x29, 4, choice([2, 0], [1, 2, 4, 8, 16, 32], 'The width of the sliding average')),
  wide('windowStart', 0x2a, {}, "Pixels from the reference edge to the white window, or a test pattern's"),
  wide('windowWidth', 0x2c, {}, 'The pixels in that window'),
  single('agcLines', 0x2e, 0x10, uint([7, 0], 'How many lines the AGC runs for')),
  wide('agcTarget', 0x2f, { reset: 448, padBits: 7 }, 'The white target, less 512'),
  register(
    'agcTolerance',
    0x31,
    { reset: 0x28, reservedBits: 0xc0 },
    {
      agcTolerance: uint([5, 0], 'The error that the AGC accepts'),
    },
  ),
  single('agcBlackDivisor', 0x32, 0, choice([2, 0], DIVISORS, "The black loop's divisor while the AGC runs")),
  single(
    'agcStatus',
    0x33,
    0,
    uint([5, 0], 'A bit for each input that missed the target, R1 lowest', { access: 'read-only' }),
  ),
  fixedRegister(0x34, 0x32),
  fixedRegister(0x35, 0x54),
];

const testPatterns = [
  register(
    'patternControl',
    0x38,
    { reservedBits: 0x07 },
    {
      patternEnable: flag(7, "A test pattern replaces the ADC's codes"),
      pattern: choice([6, 5], ['fixed', 'horizontal', 'vertical', 'lattice'], 'Which pattern'),
      patternColour: choice([4, 3], ['all', ...COLOURS], 'The colour that carries it; the others are 1023'),
    },
  ),
  wide('patternLevel', 0x39, { padBits: 6 }, "The fixed code, a ramp's first, or the lattice's ground"),
  single('patternPitch', 0x3b, 0, uint([7, 0], 'The pixels or lines from one step or bar to the next')),
  single('patternStep', 0x3c, 0, uint([7, 0], "A ramp's step, or the code of the lattice's bars")),
  single(
    'patternDelayLines',
    0x3d,
    0,
    uint([3, 0], 'Green starts this many lines after red, and blue after green'),
  ),
];

type CoreRegister = (
  | ReturnType<typeof configuration | typeof whiteLoop>
  | typeof gainsAndOffsets
  | typeof blackLoop
  | typeof testPatterns
)[number];

export const coreRegisters = (resets: Resets): CoreRegister[] => [
  ...configuration(resets),
  ...gainsAndOffsets,
  ...blackLoop,
  ...whiteLoop(resets),
  ...testPatterns,
];

export const inAddressOrder = <Item extends Register>(registers: readonly Item[]): Item[] =>
  registers.toSorted((a, b) => a.bytes[0].address - b.bytes[0].address);

export type CoreValues = FieldValues<
  (CoreRegister | Register<typeof interfaceFields> | Register<typeof gainFields>)[]
>;
