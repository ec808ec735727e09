import { choice, each, flag, named, page, register, reserved, single, uint, wide } from '@scantwin/registers';

/** The settings that the spreading state machine takes in when it is loaded (7.3.10.4). */
export const SPREAD_FIELDS = [
  'spreadRate',
  'spreadBoost',
  'spreadGain',
  'spreadWidth',
  'spreadSync',
  'spreadMaxRate',
] as const;
/** These fields act at once, but 7.3.10.3 sets them before the load. They are latched only to report a later change. */
export const PLL_FIELDS = ['pllMode', 'clockMultiplyM', 'clockDivideN'] as const;
const loadSpread = { kind: 'latch', fields: [...SPREAD_FIELDS, ...PLL_FIELDS] } as const;

const loopDynamics = {
  unmodelled: 'The model has no PLL jitter and no lock transient',
};

const delays = <Name extends string>(generator: Name, onBit: number) => ({
  ...named(`${generator}OnDelay` as const, flag(onBit, 'The pattern starts one pixel late')),
  ...named(`${generator}OffDelay` as const, flag(onBit - 1, 'The pattern stops one pixel late')),
});

/** Page 2. Datasheet table 19. */
export const line = [
  register(
    'calibrationConfig',
    page(2, 0x00),
    {},
    {
      ddacDisable: flag(2, 'Leave the digital offsets out of the output and the loop'),
      calibrationMode: choice(
        [1, 0],
        ['black', 'full', 'fine'],
        'Black alone, or with a full or a fine white calibration',
        { live: true },
      ),
    },
  ),
  single(
    'calibrationLines',
    page(2, 0x01),
    0,
    uint([7, 0], 'How many lines a calibration runs for; 255 is without end'),
  ),
  register(
    'blackCalConfig',
    page(2, 0x02),
    { reset: 0x14 },
    {
      ddacScaling: choice(
        [5, 4],
        ['one-lsb', 1 / 2, 1 / 4, 1 / 8],
        'The share of the error that the digital offset takes out in a line',
      ),
      adacScaling: choice(
        [3, 2],
        [reserved, 1 / 2, 1 / 4, 1 / 8],
        'The share that the analog offset takes out',
        { reservedActsAs: 1 },
      ),
      blackPixels: choice([1, 0], [4, 8, 16, 32], 'How many black pixels are averaged'),
    },
  ),
  single('blackTarget', page(2, 0x03), 0x40, uint([7, 0], 'The black target, in steps of 32 LSB')),
  register(
    'whiteCalConfig',
    page(2, 0x04),
    { reset: 0x43 },
    {
      whiteTolerance: uint([6, 3], 'How near the white peak must come, in steps of 64 LSB'),
      whitePixels: choice([2, 0], [4, 8, 16, 32], 'How many pixels are averaged in the search for the peak'),
    },
  ),
  single('whiteTarget', page(2, 0x05), 0x80, uint([7, 0], 'The white target is (768 + code) × 64 LSB')),
  single('clampStart', page(2, 0x06), 4, uint([7, 0], 'The pixel at which the input clamp closes')),
  single('clampEnd', page(2, 0x07), 12, uint([7, 0], 'The pixel at which it opens')),
  single('blackStart', page(2, 0x08), 16, uint([7, 0], 'The first black pixel')),
  wide('activeStart', page(2, 0x09), { reset: 20 }, 'The first active pixel'),
  wide('activeEnd', page(2, 0x0b), { reset: 4096 }, 'The last active pixel'),
  wide(
    'lineLength',
    page(2, 0x0d),
    { reset: 4160 },
    'Pixels from the end of one SH interval to the start of the next',
  ),
  single(
    'lineMultiplier',
    page(2, 0x0f),
    0,
    choice([1, 0], [1, 2, 4], 'Scales Line Length, the active window and the SH on and off points'),
  ),
  register(
    'lineMode',
    page(2, 0x10),
    {},
    {
      cisColours: choice([6, 5], ['RG', 'GB', 'RB'], 'The colours of a two-line CIS sequence'),
      sensorMode: choice(
        [4, 3],
        ['ccd', 'cis-a', 'cis-b'],
        'Whether SH1 to SH4 are lamps, and (b) gains follow the lamp',
      ),
      shIntervals: choice([1, 0], [1, 2, 3, 4], 'How many lines make a sequence'),
    },
  ),
  single('shMultiplier', page(2, 0x11), 0, choice([2, 0], [1, 2, 4, 8, 16], 'Scales the SH state lengths')),
  register(
    'phiDelays',
    page(2, 0x12),
    {},
    each(['phiA', 'phiB', 'phiC'] as const, (generator, index) => delays(generator, 5 - 2 * index)),
  ),
  register(
    'rsCpDelays',
    page(2, 0x13),
    {},
    each(['rs', 'cp'] as const, (generator, index) => delays(generator, 3 - 2 * index)),
  ),
  register(
    'pllControl1',
    page(2, 0x18),
    { reset: 0xf8 },
    {
      pllRange: uint([7, 5], "The PLLs' range when they do not find their own; it must be 7"),
      pll1ChargePump: uint([4, 3], "PLL 1's charge-pump current", loopDynamics),
      pll1Bandwidth: uint([2, 0], "PLL 1's filter bandwidth", loopDynamics),
    },
  ),
  register(
    'pllControl2',
    page(2, 0x19),
    { reset: 0x18, reservedBits: 0xe0 },
    {
      pll2ChargePump: uint([4, 3], "PLL 2's charge-pump current; 0 for spreading", loopDynamics),
      pll2Bandwidth: uint([2, 0], "PLL 2's filter bandwidth; 7 for spreading", loopDynamics),
    },
  ),
  register(
    'sscgControl1',
    page(2, 0x1a),
    {},
    {
      spreadRate: choice([7, 6], [1, 2, 4], 'Sweeps in each line'),
      spreadBoost: flag(5, 'A finer and narrower sweep'),
      spreadGain: choice(4, [1, 2], 'Scales the width'),
      spreadWidth: choice(
        [3, 2],
        [0.05, 0.025, 0.0125, 0.00625],
        'From the lowest frequency to the highest, as a share of the centre',
      ),
      spreadSync: flag(1, 'The sweep keeps step with the SH intervals'),
      spreadEnable: flag(0, 'Spread the clock; setting it loads the settings', { effect: loadSpread }),
    },
  ),
  register(
    'sscgControl2',
    page(2, 0x1b),
    { reset: 0x02 },
    {
      spreadLoad: flag(7, 'Load the spread settings', { access: 'self-clearing', effect: loadSpread }),
      fifoResetAtTrigger: flag(6, 'SH_R centres the output FIFO'),
      spreadResetAtTrigger: flag(5, 'SH_R starts the sweep again'),
      pll2LockOverride: flag(4, 'Take PLL 2 to be locked'),
      pll1LockOverride: flag(3, 'Take PLL 1 to be locked'),
      spreadMaxRate: flag(2, 'Sweep as fast as possible, out of step with the lines'),
      pllMode: choice(
        [1, 0],
        ['multiply-spread-output', 'multiply-spread-all', 'off', 'spread-all'],
        'Whether the clock is multiplied by M/N, and what is spread',
      ),
    },
  ),
  single('clockMultiplyM', page(2, 0x1c), 0, uint([7, 0], 'M − 1')),
  single('clockDivideN', page(2, 0x1d), 0, uint([7, 0], 'N − 1')),
  register(
    'sscgControl3',
    page(2, 0x1e),
    {},
    {
      fifoReset: flag(7, 'Centre the output FIFO', {
        access: 'self-clearing',
        unmodelled:
          'The bit is writable only while the chip is stopped, and the model centres the FIFO at every start',
      }),
      resetHoldoff: uint([6, 0], 'ADC clocks from SH_R to the reset of the FIFO and the sweep'),
    },
  ),
];
