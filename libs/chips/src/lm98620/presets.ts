import type { Preset } from '../firmware';
import { corePreset, type Usage } from '../six-channel/firmware';
import { threeChannelBoard } from '../six-channel/hardware';
import { assuredPositions, minWidth } from './dll';
import { figures } from './figures';
import type { Values } from './registers';

const preset = (summary: string, usage: Partial<Usage>, choices: Partial<Values> = {}): Preset<Values> => {
  const { mode = 'SH2b' } = usage;
  return corePreset<Values>(summary, figures, { doubles: true, ...usage, mode }, ({ sensor }, pixelHz) => ({
    polarity: sensor.polarity,
    dllTiming: mode === 'SH2b',
    dllPosition: assuredPositions(pixelHz)[1],
    dllWidth: minWidth(pixelHz),
    lvdsFormat: 'format2a',
    ...choices,
  }));
};

export const presets: Record<string, Preset<Values>> = {
  default: preset(
    'A colour CCD with odd and even outputs, sampled by the DLL (SH2b), on five pairs (format 2a)',
    {},
  ),
  cds: preset(
    'CDS on SHP and SHD (CDSb), on six pairs (format 2b)',
    { mode: 'CDSb' },
    { lvdsFormat: 'format2b' },
  ),
  'adc-rate': preset(
    'MCLK at 70 MHz with SAMPLE and HOLD (SH3), in format 1 with red and blue swapped',
    { mode: 'SH3', doubles: false, board: { clock: { hz: 70e6 } } },
    { lvdsFormat: 'format1', swapRedBlue: true },
  ),
  'three-channel': preset('A CCD with one output a colour, with CDS on AFEPHASE (CDSa)', {
    mode: 'CDSa',
    board: threeChannelBoard(35e6),
  }),
  tracking: preset('The black loop runs through the scan, on the fine DACs', { tracksBlack: true }),
};
