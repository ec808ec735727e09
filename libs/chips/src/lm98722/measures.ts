import type { MeasureEntry } from '../measure';
import { clocksOf } from './clocks';
import type { Context } from './context';
import * as figures from './figures';
import { blackTargetLsb, whiteTargetLsb, whiteToleranceLsb } from './loops';
import type { FieldName } from './registers';
import { type Colour, COLOURS, SH_PINS, SH_STATES } from './registers/names';

type Entry = MeasureEntry<FieldName>;

export function measures(context: Context): Entry[] {
  const { r } = context;
  const gain = (field: `${Colour}${'' | 'High'}Pga`): Entry => [field, figures.pgaGain(r[field]), 'gain'];
  const dac = (field: `${Colour}${'Even' | 'Odd'}Dac`): Entry => [
    field,
    (r[field] - figures.DAC_ZERO) * figures.DAC_STEP_VOLTS,
    'V',
  ];
  const digital = (field: `${Colour}${'Even' | 'Odd'}DigitalOffset`): Entry => [
    field,
    (r[field] - figures.DIGITAL_ZERO) * figures.DIGITAL_STEP_LSB,
    'LSB',
  ];
  const lineFields = [
    ...(['activeStart', 'activeEnd', 'lineLength'] as const),
    ...SH_PINS.flatMap((pin) => [`${pin}On`, `${pin}Off`] as const),
  ];
  const pointFields = COLOURS.flatMap((colour) =>
    (['ClampStart', 'ClampStop', 'SampleStart', 'SampleStop'] as const).map(
      (edge) => `${colour}${edge}` as const,
    ),
  );
  const pointSeconds = 1 / (clocksOf(context).pixelHz * figures.TIMING_POINTS[r.channels]);
  return [
    ...COLOURS.flatMap((colour): Entry[] => [
      gain(`${colour}Pga`),
      gain(`${colour}HighPga`),
      dac(`${colour}EvenDac`),
      dac(`${colour}OddDac`),
      digital(`${colour}EvenDigitalOffset`),
      digital(`${colour}OddDigitalOffset`),
      [`${colour}Bimodal`, r[`${colour}Bimodal`] - figures.DIGITAL_ZERO, 'LSB'],
    ]),
    ['blackTarget', blackTargetLsb(r), 'LSB'],
    ['whiteTarget', whiteTargetLsb(r), 'LSB'],
    ['whiteTolerance', whiteToleranceLsb(r), 'LSB'],
    ['pixelPhase', r.pixelPhase * figures.POINTS_PER_PHASE * pointSeconds, 's'],
    ...pointFields.map((field): Entry => [field, r[field] * pointSeconds, 's']),
    ...lineFields.map((field): Entry => [field, r[field] * r.lineMultiplier, 'pixels']),
    ...SH_STATES.map((state): Entry => {
      const field = `state${state}Length` as const;
      return [field, r[field] * r.shMultiplier, 'pixels'];
    }),
  ];
}
