import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { LoopPart } from './combined';
import { isAtEnd, type Knob, turned } from './knob';
import { blackOf } from './statistics';

/** A white loop that steps each PGA towards a target for a set number of lines, and then says which ones missed. */
export interface GainSearch {
  /** One for each row of the line. */
  readonly channels: readonly { readonly name: string; readonly pga: Knob; readonly statusBit: number }[];
  /** `binary` steps by half the PGA's range, and by half as much on each line after, down to one code. */
  readonly search: 'binary' | 'incremental';
  readonly targetLsb: number;
  readonly toleranceLsb: number;
  readonly topLsb: number;
  /** The target is for the peak less the black average. */
  readonly subtractsBlack: boolean;
  /** The bit that reads 1 while it runs. */
  readonly runField: string;
  readonly counter: Knob;
  readonly lines: number;
  /** It goes on past its lines for as long as this is set. */
  readonly isHeld: boolean;
  /** The error bits. Unless the start clears them, they add up from run to run. */
  readonly status: Knob & { readonly clearsAtStart: boolean };
  readonly section: string;
}

const clippedPeak = ({ toleranceLsb, targetLsb, section }: GainSearch, name: string, pga: Knob): Diagnostic =>
  diagnostic(
    'calibration-unfinished',
    `the white level of ${name} is clipped, which the loop took to be within ${toleranceLsb} of ${targetLsb}`,
    {
      section,
      field: pga.field,
      advice: "Keep the target and its tolerance, with black if that is taken off, below the ADC's top code",
    },
  );

const heldOn = ({ lines, runField, section }: GainSearch): Diagnostic =>
  diagnostic(
    'calibration-unfinished',
    `the pin that starts the white loop is still active after its ${lines} lines, so the gains go on following the image`,
    { section, field: runField, advice: 'Release the pin, and check which level is set to be active' },
  );

export const stepGainSearch =
  (search: GainSearch): LoopPart =>
  (_state, statistics, writes, diagnostics): undefined => {
    const { counter, lines, status, targetLsb, section } = search;
    if (lines === 0) return void (writes[search.runField] = 0);
    const isLast = counter.code + 1 >= lines && !search.isHeld;
    if (search.isHeld && counter.code + 1 >= lines) diagnostics.push(heldOn(search));
    let errorBits = counter.code === 0 && status.clearsAtStart ? 0 : status.code;

    search.channels.forEach(({ name, pga, statusBit }, row) => {
      const { whitePeak } = statistics[row];
      const errorLsb = targetLsb - whitePeak + (search.subtractsBlack ? blackOf(statistics[row]) : 0);
      const isClipped = whitePeak >= search.topLsb;
      if (Math.abs(errorLsb) <= search.toleranceLsb) {
        if (isLast && isClipped) diagnostics.push(clippedPeak(search, name, pga));
        return;
      }
      // With black taken off, a clipped peak can seem too low.
      const sign = isClipped ? -1 : Math.sign(errorLsb);
      const codes = search.search === 'binary' ? Math.ceil((pga.topCode + 1) / 2 ** (counter.code + 1)) : 1;
      writes[pga.field] = turned(pga, sign * codes);
      if (!isLast) return;
      errorBits |= 1 << statusBit;
      const place = { section, field: pga.field };
      diagnostics.push(
        isAtEnd(pga, sign)
          ? diagnostic(
              'calibration-out-of-reach',
              `the white target of ${targetLsb} is out of reach on ${name}: its PGA is at the end of its range`,
              {
                ...place,
                advice: "Change the exposure or the first stage's gain, and check the white window",
              },
            )
          : diagnostic(
              'calibration-unfinished',
              `the white level of ${name} was not within ${search.toleranceLsb} of ${targetLsb} after ${lines} lines`,
              {
                ...place,
                advice: 'Give it more lines, or a tolerance wider than one step of the PGA',
                assumed:
                  search.search === 'binary'
                    ? 'the binary search starts from the present code, with a step of half the range'
                    : undefined,
              },
            ),
      );
    });

    writes[status.field] = errorBits;
    writes[counter.field] = isLast ? 0 : turned(counter, 1);
    writes[search.runField] = isLast ? 0 : 1;
  };
