import { type Context, usedColours } from '../context';
import { DAC_ZERO, DIGITAL_ZERO, UNIT_GAIN_CODE } from '../figures';
import type { Values } from '../registers';
import { MAPPED_BITS, type MappedBit } from '../registers/outputs';
import type { Rule } from './rule';

/** A sensor's odd and even pixels differ by fewer codes of the offset DAC than this. */
const ODD_EVEN_CODES = 16;

/** Page 1 has three sets of registers that count only with their enable bit (7.4.10). */
function gainRules(r: Values): Rule[] {
  const colours = usedColours(r);
  const doubled = colours.filter((colour) => r[`${colour}CdsGain`] === 2);
  const high = colours.find((colour) => ![UNIT_GAIN_CODE, r[`${colour}Pga`]].includes(r[`${colour}HighPga`]));
  const uneven = colours.filter(
    (colour) => Math.abs(r[`${colour}OddDac`] - r[`${colour}EvenDac`]) > ODD_EVEN_CODES,
  );
  const oddSet = uneven.find((colour) => r[`${colour}OddDac`] !== DAC_ZERO);
  const oddLeft = uneven.find((colour) => r[`${colour}OddDac`] === DAC_ZERO);
  const ignored = { code: 'setting-ignored', section: '7.4.10.3' } as const;
  // A white loop makes up for the first stage. Without one, the colour gets half the gain that was meant.
  const halved = { ...ignored, severity: r.calibrationMode === 'black' ? 'error' : 'warning' } as const;
  return [
    {
      ...halved,
      when: !r.separateCdsGains && r.cdsGain === 1 && doubled.length > 0,
      field: 'separateCdsGains',
      message: `the first-stage gain of ${doubled.join(' and ')} is set to 2, and stays 1 because the separate gains are not enabled`,
      advice: 'Set 1:0x00 bit 2, or bit 0 for all colours',
      assumed: doubled.length < 3 ? 'bits 7:5 of Gain Mode are blue, green and red' : undefined,
    },
    {
      ...halved,
      when: r.separateCdsGains && r.cdsGain === 2 && doubled.length === 0,
      field: 'separateCdsGains',
      message: 'the common first-stage gain is set to 2, and the separate gains of 1 take its place',
      advice: 'Clear 1:0x00 bit 2, or set bits 7:5',
    },
    {
      ...ignored,
      when: !r.dualGain && high !== undefined,
      field: 'dualGain',
      message: `${high}HighPga has a value, and dual gain is off`,
      advice: 'Set 1:0x00 bit 1',
    },
    {
      ...ignored,
      when: !r.evenOdd && oddSet !== undefined && r.calibrationLines === 0,
      field: 'evenOdd',
      message: `${oddSet}OddDac has a value, and odd pixels use the even offsets`,
      advice: 'Set 0:0x02 bit 0',
    },
    {
      ...ignored,
      when: r.evenOdd && oddLeft !== undefined && r.calibrationLines === 0,
      field: 'evenOdd',
      message: `${oddLeft}EvenDac reaches only the even pixels, and ${oddLeft}OddDac is still at its reset value`,
      advice: 'Write the odd offsets too, or clear 0:0x02 bit 0',
    },
  ];
}

/** Settings that another setting switches off. */
export function ignoredRules({ r }: Context): Rule[] {
  const mapped = (Object.keys(MAPPED_BITS) as MappedBit[]).find(
    (bit) => r[`${bit}Source`] !== 'own' && r[`${bit}Source`] !== bit,
  );
  const offset = usedColours(r)
    .flatMap(
      (colour) =>
        [`${colour}EvenDigitalOffset`, ...(r.evenOdd ? [`${colour}OddDigitalOffset` as const] : [])] as const,
    )
    .find((field) => r[field] !== DIGITAL_ZERO);
  return [
    ...gainRules(r),
    {
      when: !r.pllMode.startsWith('multiply') && r.clockMultiplyM !== r.clockDivideN,
      code: 'pll-setup',
      severity: 'warning',
      field: 'pllMode',
      section: '7.3.6.4',
      message: 'M and N are set, and the PLL mode does not use them',
      advice: 'Clear 2:0x1B bit 1',
    },
    {
      when: mapped !== undefined && r.outputFormat === 'lvds' && r.lvdsMode === 'lm98714',
      code: 'link-setup',
      field: 'lvdsMode',
      section: '7.4.17',
      message: `${mapped?.toUpperCase()} is mapped to another signal, and the LM98714 layout ignores that`,
      advice: 'Set 8:0x08 bit 0',
    },
    {
      when: offset !== undefined && r.ddacDisable,
      code: 'dac-disabled',
      field: offset,
      section: '7.4.12.6',
      message: `${offset} has a value, and the digital offsets are switched off`,
      advice: 'Clear 2:0x00 bit 2',
    },
  ];
}
