import { lowestAndHighest, type Remedies } from '../remedies';
import { cdsGainField } from './analog';
import { activeColours, coefficientColour, type Context, INPUTS, lampSequence } from './context';
import type { FieldName, Values } from './registers';
import { SH_PINS } from './registers/names';
import { LAMPS } from './timing';

/** A slave's lines are as long as the host's SH_R makes them. */
const lineField = (r: Values): FieldName | undefined => (r.master ? 'lineLength' : undefined);

/** Where lamps take turns, the end of this line's lamp. */
function exposureField(r: Values, turn: number): FieldName | undefined {
  const lamp = lampSequence(r).at(turn);
  const pin = lamp && SH_PINS.find((each) => LAMPS[each] === lamp);
  return pin ? `${pin}Off` : lineField(r);
}

export function remediesOf({ r }: Context, input: string, turn: number): Remedies<FieldName> {
  const own = activeColours(r).find((colour) => INPUTS[colour] === input);
  if (!own) return {};
  const colour = coefficientColour(r, own, turn);
  const pga = `${colour}Pga` as const;
  const parities = r.evenOdd ? (['Even', 'Odd'] as const) : (['Even'] as const);
  const dacs = lowestAndHighest(
    parities.map((parity) => `${colour}${parity}Dac` as const),
    (dac) => r[dac],
  );
  // A loop that is running would undo a write to the PGA or a DAC.
  const movesGain = r.calibrate && r.calibrationMode !== 'black';
  return {
    'lower-gain': movesGain ? 'whiteTarget' : r[pga] === 0 ? cdsGainField(r, colour) : pga,
    'raise-gain': pga,
    'lower-offset': r.calibrate ? 'blackTarget' : dacs.highest,
    'raise-offset': r.calibrate ? 'blackTarget' : dacs.lowest,
    'change-exposure': exposureField(r, turn),
    'lengthen-line': lineField(r),
    'move-sample': `${own}SampleStop`,
    'change-polarity': 'polarity',
    'buffer-input': 'sourceFollowers',
    'stop-white-loop': 'calibrate',
    'move-black-window': 'blackStart',
  };
}
