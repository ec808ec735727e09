import { hex } from '@scantwin/diagnostics';
import {
  choice,
  each,
  type FieldValues,
  flag,
  named,
  register,
  RegisterTable,
  reserved,
  single,
  uint,
  wide,
} from '@scantwin/registers';

// Datasheet tables 5 to 9. Each `reset` is the baseline value that the host must write: the chip has no reset.

export const CHANNELS = ['ch1', 'ch2'] as const;
export type Channel = (typeof CHANNELS)[number];

const biasCurrent = {
  unmodelled: 'A power trim changes the reported power and is checked against the clock, but changes no code',
};
const voting = { unmodelled: 'Voting masks radiation upsets, which the model does not have' };
const undocumented = {
  unmodelled: 'The datasheet gives a value to write, and no purpose. Other values are reported',
};
const ADC_POWER_PERCENT = [25, 50, reserved, 75, reserved, reserved, reserved, 100] as const;

const analog = [
  register(
    'mainConfiguration',
    0x00,
    { reset: 0x04, reservedBits: 0x12 },
    {
      coarseDacEnable: flag(6, 'Both coarse offset DACs act'),
      fineDacEnable: flag(5, 'Both fine offset DACs act'),
      clampGating: flag(3, 'CLPIN closes the input clamp only during CLAMP'),
      cdsGain: choice(2, [1, 2], 'The first-stage gain of both channels'),
      cdsEnable: flag(0, 'Correlated double sampling; holdEnable must be off'),
    },
  ),
  register(
    'powerDownControl',
    0x01,
    {},
    {
      powerDown: flag(7, 'Stops all but the serial port'),
      vclpPowerDown: flag(6, 'Switches the VCLP DAC off'),
      ...each(CHANNELS, (channel, index) => ({
        ...named(`${channel}ReferencePowerDown`, flag(4 + index, "Switches this ADC's reference buffer off")),
        ...named(`${channel}PgaPowerDown`, flag(2 + index, 'Switches this PGA off')),
        ...named(`${channel}AdcPowerDown`, flag(index, 'Switches this ADC off')),
      })),
    },
  ),
  register(
    'pgaPowerTrimming',
    0x02,
    { reset: 0x24 },
    {
      pgaStage1Trim: uint([5, 3], "The bias current of the PGAs' first stage; 0 is the least", biasCurrent),
      pgaStage2Trim: uint([2, 0], 'The same for their second stage', biasCurrent),
    },
  ),
  register(
    'adcPowerTrimming',
    0x03,
    { reset: 0x5b },
    {
      adcTrimReserved: uint([7, 6], '1 in the baseline, and 0 in the recommended trims', {
        ...undocumented,
        topCode: 1,
      }),
      adcTrim2Percent: choice([5, 3], ADC_POWER_PERCENT, "The ADCs' second bias current", biasCurrent),
      adcTrim1Percent: choice([2, 0], ADC_POWER_PERCENT, "The ADCs' first bias current", biasCurrent),
    },
  ),
  register(
    'vclpControl',
    0x04,
    { reset: 0x74 },
    {
      vclpBuffer: flag(6, 'A buffer drives VCLP, and not the bare resistor ladder'),
      vclpEnable: flag(5, 'VCLP is an output; if not, the board may drive it'),
      vclpLevel: uint([4, 0], 'VCLP is 0.2 V + 0.1 V × code', { topCode: 29 }),
    },
  ),
  register(
    'lvdsOutputModes',
    0x05,
    { reset: 0x0e },
    {
      serializerReset: flag(7, 'Holds the serialiser in reset until it is cleared'),
      lanes: choice(3, ['dual', 'quad'], 'One data pair for each channel, or two'),
      lvdsEnable: flag(2, 'The LVDS drivers are on'),
      lvdsSwingVolts: choice([1, 0], [0.25, 0.3, 0.35, 0.4], 'The differential output voltage'),
    },
  ),
  register(
    'sampleAndHold',
    0x06,
    { reset: 0x81, reservedBits: 0x01 },
    {
      holdEnable: flag(7, 'Sample and hold; cdsEnable must be off'),
      referencePowerPercent: choice(
        [2, 1],
        [30, 60, 60, 100],
        "The reference buffers' bias current",
        biasCurrent,
      ),
    },
  ),
  register(
    'status',
    0x07,
    {},
    {
      falseLock: flag(0, 'The DLL has locked at half the frequency', { access: 'read-only' }),
    },
  ),
  register(
    'clockMonitor',
    0x09,
    { reservedBits: 0x07 },
    {
      monitor: choice(
        [4, 3],
        ['off', 'even', 'odd', 'clocks'],
        "DTM0 and DTM1 carry one path's CLAMP and SAMPLE, or the odd tag and the ADC's clock",
      ),
    },
  ),
];

const dac = { reset: 0x0ff, widths: [1, 8] };
const gainAndOffset = CHANNELS.flatMap((channel, index) => [
  wide(`${channel}CoarseDac`, 0x10 + 8 * index, dac, 'The offset before the PGA, 1 mV a code; 255 is none'),
  wide(`${channel}FineDac`, 0x12 + 8 * index, dac, 'The same, 20 µV a code'),
  single(`${channel}Pga`, [0x15, 0x1c][index], 0x61, uint([7, 0], 'Gain is 180 / (277 − code)')),
]);

export const RESERVED_TIMING_BASELINE = 0x34;

const timing = [
  single('clampStart', 0x20, 0x08, uint([5, 0], 'The edge, of 64, at which CLAMP rises')),
  single('clampEnd', 0x21, 0x1c, uint([5, 0], 'The edge at which it falls and takes the reference level')),
  single('sampleStart', 0x22, 0x28, uint([5, 0], 'The edge at which SAMPLE rises')),
  single('sampleEnd', 0x23, 0x3c, uint([5, 0], 'The edge at which it falls and takes the signal level')),
  single('reservedTiming', 0x24, RESERVED_TIMING_BASELINE, uint([7, 0], 'Must be 0x34', undocumented)),
  register(
    'clockRanges',
    0x25,
    { reset: 0x02 },
    {
      inclkRange: choice(
        [6, 4],
        ['25-40', '14-25', '10-14', '7.5-10', '6-7.5', '5-6'],
        "INCLK's range, in MHz",
      ),
      dllRange: choice([1, 0], ['5-7.5', '7.5-14', '14-40'], "The DLL's range, in MHz"),
    },
  ),
  register(
    'dllConfiguration',
    0x28,
    { reset: 0x0f, reservedBits: 0xfe },
    {
      dllReset: flag(0, 'Makes the DLL lock afresh', { access: 'self-clearing' }),
    },
  ),
];

const digital = [
  wide('patternStart', 0x30, {}, "Pixels from CLPIN's rising edge to the test pattern"),
  wide('patternWidth', 0x32, {}, "The test pattern's width in pixels"),
  register(
    'patternControl',
    0x34,
    {},
    {
      patternEnable: flag(7, 'Sends the test pattern, in test mode'),
      pattern: choice(
        [6, 4],
        ['fixed', 'horizontal', 'vertical', 'lattice', 'stripes', 'lvds-sync', 'lvds-async'],
        'Which test pattern',
      ),
      randomEnable: flag(3, 'Sends the pseudo-random sequence, in test mode, whatever patternEnable is'),
      loadSeed: flag(2, 'The sequence starts again from patternValue at each CLPIN'),
      patternChannels: choice([1, 0], ['both', 'ch1', 'ch2'], 'The channels that carry the pattern'),
    },
  ),
  single('patternPitch', 0x35, 0, uint([7, 0], 'Pixels or lines in a step, a stripe or a cell')),
  single(
    'patternStep',
    0x36,
    0,
    uint([7, 0], "A gradient's step, or the dark code of the lattice and the stripes"),
  ),
  single('patternChannelOffset', 0x37, 0, uint([3, 0], "Lines by which channel 2's pattern is late")),
  wide('patternValue', 0x38, {}, 'The fixed, first or light code, the LVDS test word, or the seed'),
  register(
    'digitalConfiguration',
    0x3c,
    {},
    {
      autoReadOff: flag(0, 'SDO floats in the frame after a write'),
    },
  ),
  register(
    'testAndScanControl',
    0x3d,
    {},
    {
      patternVotingOff: flag(5, 'Uses one of the redundant pattern generators', voting),
      portVotingOff: flag(4, 'Uses one of the redundant serial ports', voting),
      testReset: flag(2, 'Holds the pattern generator in reset until it is cleared'),
      testMode: flag(1, 'Lets the test patterns run'),
    },
  ),
  single('deviceId', 0x3e, 0x01, uint([7, 0], 'The revision', { access: 'read-only' })),
];

const registers = [...analog, ...gainAndOffset, ...timing, ...digital];

/** Table 5 gives these a baseline of 0 too, so a host that writes all 64 addresses does no wrong. Any other value is a setting gone astray. */
const fillers = Array.from({ length: 64 }, (_, address) => address)
  .filter((address) => !registers.some(({ bytes }) => bytes.some((byte) => byte.address === address)))
  .map((address) => register(`reserved${hex(address).slice(2)}`, address, { reservedBits: 0xff }, {}));

export const table = new RegisterTable(
  [...registers, ...fillers].sort((a, b) => a.bytes[0].address - b.bytes[0].address),
);

export type Values = FieldValues<typeof registers>;
export type FieldName = keyof Values;
