import { chipNamed, defaultChipName } from '@scantwin/chips';
import { registerFormats } from '@scantwin/register-maps';
import { writeWhole } from '@scantwin/files';
import { print } from '../output';

export interface RegistersFlags {
  readonly chip?: string;
  readonly format: keyof typeof registerFormats;
  readonly json?: boolean;
  readonly out?: string;
}

export function registers({ chip = defaultChipName, format, json, out }: RegistersFlags): Promise<void> {
  const text = registerFormats[json ? 'json' : format](chipNamed(chip));
  return out === undefined ? print(text) : writeWhole(out, `${text}\n`);
}
