import { expect, it } from '@jest/globals';
import { chipNamed } from '@scantwin/chips';
import { cTable } from './c-table';

it('has all lines that pass between the writes, captured or not', () => {
  const script = 'write 0:0x00 0x23\nskip 120\nwrite 0:0x01 0x60\ncapture 72\n';
  expect(cTable(chipNamed('lm98722'), script, [0])).toContain(
    '  {0, 0x00, 0x23},\n  /* skip 120 */\n  {0, 0x01, 0x60},\n  /* skip 72 */\n};',
  );
});
