export const MM_PER_INCH = 25.4;

/** A flatbed's mechanics. Places are in millimetres from the home sensor, towards the page. */
export interface Carriage {
  /** The sensor's photosites in an inch of the glass. Its `lineOffset` and `staggerLines` count in that pitch. */
  readonly sensorDpi: number;
  readonly stepsPerInch: number;
  /** The highest speed that the motor can start at, or stop from, with no ramp. */
  readonly pullInStepsPerSecond: number;
  readonly maxStepsPerSecond: number;
  readonly maxStepsPerSecond2: number;
  /** The end stops are `overtravelMm` behind home, and at `bedMm`. */
  readonly overtravelMm: number;
  readonly bedMm: number;
  /** Where the carriage stands at power-up. */
  readonly startMm: number;
  readonly stripFromMm: number;
  readonly stripMm: number;
  readonly specksPerSquareCm: number;
  readonly speckMm: number;
  /** The glass begins here, and so does the page. */
  readonly pageFromMm: number;
  /** The longest page. */
  readonly pageMm: number;
  /** Of the housing, which the sensor sees before and after the strip. */
  readonly housingReflectance: number;
  /** What the firmware takes the resolution along the page to be, or 0 if it does not say. */
  readonly expectedLinesPerInch: number;
  /** By how many lines at the sensor's resolution the firmware shifts one colour row against the next, or 0. */
  readonly expectedLineDistance: number;
  /** For the reference driver: the lines that its buffer holds, or 0 for no limit, and how fast they leave it. */
  readonly bufferLines: number;
  readonly drainLinesPerSecond: number;
}

/** No real scanner. Its strip, page and step are in the range of those that SANE's genesys backend drives. */
export const standardCarriage: Carriage = {
  sensorDpi: 600,
  stepsPerInch: 2400,
  pullInStepsPerSecond: 2000,
  maxStepsPerSecond: 48_000,
  maxStepsPerSecond2: 2e6,
  overtravelMm: 3,
  bedMm: 385,
  startMm: 10,
  stripFromMm: 2,
  stripMm: 4,
  specksPerSquareCm: 8,
  speckMm: 0.15,
  pageFromMm: 16,
  pageMm: 356,
  housingReflectance: 0.3,
  expectedLinesPerInch: 0,
  expectedLineDistance: 0,
  bufferLines: 0,
  drainLinesPerSecond: 1000,
};

export const stepsOfMm = ({ stepsPerInch }: Carriage, mm: number): number =>
  Math.round((mm * stepsPerInch) / MM_PER_INCH);

export const mmOfSteps = ({ stepsPerInch }: Carriage, steps: number): number =>
  (steps * MM_PER_INCH) / stepsPerInch;

/** A row of the bed is one photosite long. */
export const rowsOfMm = ({ sensorDpi }: Carriage, mm: number): number =>
  Math.round((mm * sensorDpi) / MM_PER_INCH);

export const stepsPerRow = ({ stepsPerInch, sensorDpi }: Carriage): number => stepsPerInch / sensorDpi;

/** The rows at which the parts of the bed begin. */
export interface BedRows {
  readonly strip: number;
  readonly stripEnd: number;
  readonly page: number;
}

export const bedRows = (carriage: Carriage): BedRows => ({
  strip: rowsOfMm(carriage, carriage.stripFromMm),
  stripEnd: rowsOfMm(carriage, carriage.stripFromMm + carriage.stripMm),
  page: rowsOfMm(carriage, carriage.pageFromMm),
});
