import type { Chip } from '@scantwin/chips';
import { cHeader } from './c-header';
import { markdown } from './markdown';
import { registerMap } from './register-map';
import { systemRdl } from './system-rdl';

export { registerMap };

export const registerFormats = {
  c: cHeader,
  json: (chip: Chip): string => JSON.stringify(registerMap(chip), null, 2),
  systemrdl: systemRdl,
  markdown,
} as const;
