import {
  calibrationRun,
  type Knob,
  type LoopChannel,
  type LoopSettings,
  runProgress,
  type SteppedKnob,
} from '@scantwin/calibration';
import type { Calibration } from '../chip';
import { cdsGainField, dacStepLsb } from './analog';
import { activeColours, coefficientColour, type Context, usedColours, windowsOf } from './context';
import { ADC_BITS, DAC_ZERO, DIGITAL_STEP_LSB, DIGITAL_ZERO, pgaGain, UNIT_GAIN_CODE } from './figures';
import type { FieldName, Values } from './registers';
import type { Colour } from './registers/names';

const ENDLESS_LINES = 255;

const linesOf = (r: Values): number => (r.calibrationLines === ENDLESS_LINES ? Infinity : r.calibrationLines);

export const blackTargetLsb = (r: Values): number => 32 * r.blackTarget;
export const whiteTargetLsb = (r: Values): number => 64 * (768 + r.whiteTarget);
export const whiteToleranceLsb = (r: Values): number => 64 * r.whiteTolerance;

/** Datasheet 7.4.12.3. */
export const calibrationOf = ({ r }: Context): Calibration => ({
  name: 'the calibration',
  field: 'calibrate',
  section: '7.4.12',
  howToStart: 'With the chip locked and on the white reference, set 0:0x01 bit 5 or pulse CAL',
  howToEnd: 'Give it 1 to 254 lines in 2:0x01, and wait until 0:0x01 bit 5 reads 0',
  progress: (loops) =>
    r.calibrate
      ? { ...runProgress(loops), lines: linesOf(r), movesGain: r.calibrationMode !== 'black' }
      : undefined,
  whiteTargetLsb: r.calibrationMode === 'black' ? undefined : whiteTargetLsb(r),
  isSetUp: () => r.calibrationLines > 0 || r.calibrationMode !== 'black',
  results: () =>
    usedColours(r).map((colour) => `${colour}${r.calibrationMode === 'black' ? 'EvenDac' : 'Pga'}`),
});

/** Datasheet 7.4.12. */
export function loopsOf({ r, file }: Context, scanLine: number): LoopSettings | undefined {
  if (!r.calibrate) return undefined;
  const knob = (field: FieldName): Knob => ({
    field,
    code: file.code(field),
    topCode: 2 ** file.table.field(field).width - 1,
  });
  const stepped = (field: FieldName, stepLsb: number, zeroCode: number): SteppedKnob => ({
    ...knob(field),
    stepLsb,
    zeroCode,
  });
  const inputs = activeColours(r);
  const everyColour = usedColours(r);
  const colours = inputs.map((input) => coefficientColour(r, input, scanLine % r.shIntervals));
  const { black, active } = windowsOf(r);
  const blackHasHighGain = r.dualGain && (black.from < active.from || black.from >= active.to);

  const channel = (colour: Colour): LoopChannel => {
    const blackPga = blackHasHighGain ? r[`${colour}HighPga`] : r[`${colour}Pga`];
    return {
      name: colour,
      rows: colours.flatMap((user, row) => (user === colour ? [row] : [])),
      offsets: (r.evenOdd ? (['Even', 'Odd'] as const) : (['Even'] as const)).map((parity) => ({
        pixels: !r.evenOdd ? 'all' : parity === 'Even' ? 'even' : 'odd',
        analog: stepped(`${colour}${parity}Dac`, dacStepLsb(blackPga), DAC_ZERO),
        digital: r.ddacDisable
          ? undefined
          : stepped(`${colour}${parity}DigitalOffset`, DIGITAL_STEP_LSB, DIGITAL_ZERO),
      })),
      pga: knob(`${colour}Pga`),
      doubler: { ...knob(cdsGainField(r, colour)), sharedBy: r.separateCdsGains ? [colour] : everyColour },
    };
  };

  const mode = r.calibrationMode;
  return calibrationRun({
    windows: {
      black: { fromPixel: black.from, pixels: r.blackPixels },
      white:
        mode === 'black'
          ? undefined
          : {
              fromPixel: active.from,
              toPixel: active.to,
              averaged: r.whitePixels,
              stepPixels: r.whitePixels,
            },
    },
    runField: 'calibrate',
    lines: linesOf(r),
    topLsb: 2 ** ADC_BITS - 1,
    black: {
      targetLsb: blackTargetLsb(r),
      analogScaling: r.adacScaling,
      digitalScaling: r.ddacScaling === 'one-lsb' ? 0 : r.ddacScaling,
    },
    white:
      mode === 'black'
        ? undefined
        : {
            mode,
            targetLsb: whiteTargetLsb(r),
            toleranceLsb: whiteToleranceLsb(r),
            resetCode: UNIT_GAIN_CODE,
            gainOf: pgaGain,
          },
    channels: [...new Set(colours)].map(channel),
    bimodal: r.evenOdd ? [] : inputs.map((input) => stepped(`${input}Bimodal`, 1, DIGITAL_ZERO)),
    section: '7.4.12',
  });
}
