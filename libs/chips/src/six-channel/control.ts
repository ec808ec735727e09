import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { PlacedField } from '@scantwin/registers';
import type { Control } from '../chip';
import { type Context, FIELDS } from './context';
import { isAgcOn, isBlackLoopOn } from './loops';

const FRAME_CLOCKS = 15;
const DAC_FIELDS = new Set<string>(Object.values(FIELDS).flatMap(({ cdac, fdac }) => [cdac, fdac]));
const GAIN_FIELDS = new Set<string>(Object.values(FIELDS).flatMap(({ pga, cdsGain }) => [pga, cdsGain]));

export function controlOf(context: Context): Control {
  const { r, file, clockHz, sections, figures } = context;
  const owned = (
    field: PlacedField,
    value: number,
    loop: string,
    section: string,
    advice: string,
  ): Diagnostic =>
    diagnostic('read-only-write', `${field.name} is read-only while ${loop} is on, and did not change`, {
      // A table that rewrites every register with its reset value loses nothing. A value of the host's own is lost.
      severity: field.slices.some(({ address }) => file.table.at(address)?.reset === value)
        ? 'warning'
        : 'error',
      section,
      advice,
    });
  return {
    port: { minimumClocks: FRAME_CLOCKS, device: 0, echoesWrites: false },
    portFault:
      r.serialUsesClock && clockHz === 0
        ? diagnostic('no-clock', 'the serial port is set to run on MCLK, which is stopped', {
            section: sections.serial,
            field: 'serialUsesClock',
            advice: 'Start the clock, or clear 0x01 bit 3 before stopping it',
          })
        : undefined,
    // There is no start command, and the start-up of 7.3.1 passes through states that would be wrong in a scan.
    isStarted: true,
    inactiveLevels: { AGC_ONB: r.agcPinActive === 'high' ? 0 : 1 },
    fallingEdgePins: [
      ...(r.clpinEdge === 'falling' ? ['CLPIN'] : []),
      ...(r.inputEdge === 'falling' ? ['BLKCLP', 'GPI1', 'GPI2', 'GPI3', 'GPI4', 'GPI5'] : []),
    ],
    ...(figures.enableTimeFollowsPort && !r.serialUsesClock && { enableHighClocks: 0 }),
    status: () => ({}),
    section: sections.registers,
    refusal(field, value) {
      if (DAC_FIELDS.has(field.name) && isBlackLoopOn(context))
        return owned(
          field,
          value,
          'the black loop',
          sections.black,
          'Clear 0x23 bit 2 first: a reset leaves it set',
        );
      if (GAIN_FIELDS.has(field.name) && isAgcOn(context))
        return owned(
          field,
          value,
          'the AGC',
          sections.white,
          'Release AGC_ONB, and wait until 0x28 bit 0 reads 0',
        );
      return undefined;
    },
  };
}
