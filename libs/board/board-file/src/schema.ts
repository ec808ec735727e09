import { type SensorRole, sensorRoles } from '@scantwin/sensor';
import { z } from 'zod';

export const BOARD_FILE_VERSION = 1;

const real = (min: number, max: number, meaning: string): z.ZodNumber =>
  z.number().min(min).max(max).describe(meaning);
const whole = (min: number, max: number, meaning: string): z.ZodNumber => real(min, max, meaning).int();
const name = (meaning: string): z.ZodString => z.string().min(1).max(64).describe(meaning);
const rgb = (max: number, meaning: string) => {
  const part = z.number().min(0).max(max);
  return z.tuple([part, part, part]).describe(meaning);
};
const section = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();

const sensor = section({
  extends: name('The built-in profile to start from'),
  name: name('The name of the sensor in reports'),
  dummyPixels: whole(0, 4096, 'Pixels with no photosite, first on each output'),
  blackPixels: whole(0, 4096, 'Shielded pixels, after the dummy ones'),
  unshieldedPixels: whole(0, 4096, 'How many of the last black pixels get light'),
  activePixels: whole(1, 65536, 'Lit pixels in a row, over all its outputs'),
  rows: z
    .array(
      z.strictObject({
        colour: z.enum(['red', 'green', 'blue', 'grey']),
        lineOffset: whole(0, 1024, 'Lines after the first row that it sees the same place'),
        responsivity: rgb(1e4, "Its response to the page's red, green and blue, in V/(lx·s)"),
      }),
    )
    .min(1)
    .max(3)
    .describe('One grey row, or a red, a green and a blue one'),
  mosaic: z
    .strictObject({
      filters: z.record(
        z.string().regex(/^[A-Za-z]$/),
        rgb(1, 'The share of red, green and blue that it passes'),
      ),
      lines: z
        .array(z.string().regex(/^[A-Za-z]{1,4}$/, 'must be 1 to 4 letters'))
        .min(1)
        .max(4),
      prnuRms: real(0, 0.2, 'Non-uniformity from photosite to photosite'),
    })
    .nullable()
    .describe("An area sensor's colour filters, or null for none"),
  taps: whole(1, 6, 'Outputs for each row'),
  tapOrder: z
    .enum(['interleaved', 'segments'])
    .describe('Odd and even pixels, or consecutive parts of the row'),
  segmentOrder: z
    .array(z.number().int().min(0).max(15))
    .min(2)
    .max(16)
    .readonly()
    .nullable()
    .describe('The segments that each output interleaves, as in [0, 2, 1, 3]'),
  staggerLines: whole(0, 64, 'How many lines later than the even pixels the odd ones see a place'),
  polarity: z.enum(['falling', 'rising']).describe('Which way the output moves with more light'),
  dcVolts: real(-20, 20, 'The output with no signal'),
  saturationVolts: real(0.01, 20, 'The largest signal'),
  voltsPerElectron: real(0, 0.01, 'Conversion gain, which sets the shot noise'),
  prnuRms: real(0, 0.3, 'Photo-response non-uniformity, as a share of the signal'),
  oddEvenImbalance: real(0, 0.5, 'The gain difference of odd and even pixels, as a share'),
  oddEvenOffsetVolts: real(-0.1, 0.1, 'The offset difference of odd and even pixels'),
  chipPixels: whole(1, 65536, 'The length of each chip of a butted sensor'),
  chipGainSpread: real(0, 0.5, "How far each chip's gain may be off, as a share"),
  darkVoltsPerSecond: real(0, 1e4, 'Dark signal'),
  dsnuRms: real(0, 5, 'Dark-signal non-uniformity, as a share of the dark signal'),
  readNoiseVoltsRms: real(0, 1, 'Noise that CDS does not remove'),
  resetNoiseVoltsRms: real(0, 1, 'kTC noise, which CDS removes'),
  resetFeedThroughVolts: real(0, 5, "The reset pulse's step on the output"),
  transferEfficiency: real(0.5, 1, 'Total transfer efficiency'),
  settlingNs: real(0.01, 1e5, "The output's time constant"),
  outputDelayNs: real(0, 1e5, 'From a clock edge to the output'),
  maxPixelRateHz: real(1, 1e9, 'The highest pixel rate of each output'),
  clocksPerPixel: real(0.5, 8, 'Cycles of the shift clock for each pixel'),
  minTransferNs: real(0, 1e6, 'The shortest transfer pulse'),
  transferGuardNs: real(0, 1e6, 'How long the shift clocks must rest before and after a transfer'),
  minShiftNs: real(0, 1e6, 'The shortest high or low level of a shift clock'),
  minResetNs: real(0, 1e6, 'The shortest reset or clamp pulse'),
  minClearLeadNs: real(0, 1e6, "From the clear gate's fall to the transfer pulse, at least"),
  maxClearLeadNs: real(0, 1e6, 'The upper limit of that delay, or 0 for none'),
  minClearTrailNs: real(0, 1e6, "From the transfer pulse to the clear gate's rise, at least"),
  lagShare: real(0, 0.5, 'The share of the charge that a pulse leaves behind'),
});

const carriage = section({
  sensorDpi: real(50, 9600, "The sensor's photosites in an inch of the glass"),
  stepsPerInch: real(50, 1e5, "The motor's steps in an inch of travel"),
  pullInStepsPerSecond: real(10, 1e7, 'The highest speed that needs no ramp'),
  maxStepsPerSecond: real(10, 1e7, "The motor's top speed"),
  maxStepsPerSecond2: real(10, 1e12, 'The steepest ramp, in steps a second squared'),
  overtravelMm: real(0.5, 100, 'From home back to the near end stop'),
  bedMm: real(1, 1e5, 'From home to the far end stop'),
  startMm: real(-100, 1e5, 'Where the carriage stands at power-up'),
  stripFromMm: real(0, 1e3, 'From home to the white strip'),
  stripMm: real(0.1, 100, "The strip's length"),
  specksPerSquareCm: real(0, 1000, 'Dirt on the strip'),
  speckMm: real(0.01, 2, "A speck's size"),
  pageFromMm: real(0.1, 1e5, 'From home to the top of the page'),
  pageMm: real(0.1, 1e5, 'The longest page'),
  housingReflectance: real(0, 1, 'What the sensor sees before and after the strip'),
  expectedLinesPerInch: real(0, 1e5, 'The resolution that your firmware means to scan at, or 0'),
  expectedLineDistance: real(0, 512, 'The distance of colour rows that your firmware undoes, or 0'),
  bufferLines: whole(0, 1e6, "The reference driver's buffer, or 0 for no limit"),
  drainLinesPerSecond: real(1, 1e7, 'How fast lines leave that buffer'),
});

const connection = z
  .strictObject({
    pin: name("The chip's timing pin"),
    inverted: z.boolean().describe('An inverting buffer stands between').optional(),
    delayNs: real(0, 1e5, 'The delay of buffer and trace').optional(),
    loadPicofarads: real(0, 1e4, "What the chip's pin has to charge").optional(),
  })
  .nullable();

const slot = z.union([z.number().int().min(0).max(127), z.enum(['low', 'high'])]);

export const boardFileSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(BOARD_FILE_VERSION).describe('The version of this format'),
  chip: name('The chip, if no --chip is given').optional(),
  preset: name('The preset to start from, if no --preset is given').optional(),
  clock: section({
    hz: real(1, 1e9, 'The input clock at power-up'),
    source: z.enum(['oscillator', 'crystal']).describe('What is on the clock pins'),
  }).optional(),
  chips: z
    .array(
      z.strictObject({
        ce: z
          .literal([0, 1, 'z'])
          .describe('The level of its CE pin, which sets its address; z if it floats'),
        trigger: name("After the first: the first chip's timing pin that drives its SH_R").optional(),
      }),
    )
    .min(1)
    .max(3)
    .describe('The chips that share the sensor and the serial bus. The first clocks the sensor')
    .optional(),
  sensor: z.union([name('A built-in profile'), sensor]).optional(),
  optics: section({
    illuminanceLux: real(0, 1e6, 'On the sensor, from white paper at the middle of the line'),
    lampColour: rgb(10, "The lamp's red, green and blue, relative to each other"),
    fallOff: real(0, 0.99, 'The share of the light lost at the ends of the line'),
    blurPixelsRms: real(0, 0.7, "The lens's Gaussian blur"),
  }).optional(),
  carriage: carriage.nullable().describe("A flatbed's mechanics, or null for none").optional(),
  wiring: section({
    ...(Object.fromEntries(sensorRoles.map((role) => [role, connection])) as Record<
      SensorRole,
      typeof connection
    >),
    outputs: z
      .array(name("One of the chip's inputs"))
      .min(1)
      .max(18)
      .describe("The chip's input for each sensor output; 1.R is input R of chip 1"),
    outputDelayNs: real(0, 1e5, "From the sensor's outputs to the chip"),
  }).optional(),
  inputs: section({
    coupling: z.enum(['ac', 'dc']).describe('Whether a capacitor stands before each input'),
    capacitorFarads: real(1e-12, 1e-3, 'The value of the coupling capacitor'),
    sourceOhms: real(0, 1e6, 'The source resistance that drives each input'),
    referenceVolts: real(0, 5, "Set if the board drives the chip's reference pin"),
  }).optional(),
  link: section({
    minimumSwingVolts: real(0, 1, 'The lowest LVDS swing at the chip that the receiver can read'),
    wireOrder: z
      .record(z.string(), z.record(z.string(), z.array(slot).max(32)))
      .describe("By output format and lane: the word's bit in each time slot"),
  }).optional(),
  parts: z
    .record(name('A part'), z.number())
    .describe("Parts that only one chip's board has: see the chip's page")
    .optional(),
  assume: z
    .record(name('An assumption'), name('Its reading'))
    .describe("Other readings of the datasheet: see the chip's page")
    .optional(),
});
