import { hex } from '@scantwin/diagnostics';
import type { Context } from '../context';
import { recoverableMask, scramblerOf } from '../link';
import { keyBitOf, layoutOf, maskOf, sentMask } from '../word';
import type { Rule } from './rule';

/** Flexible mode can give up D5 to D0 (7.4.17). Losing a higher bit shows in the picture. */
const SPARE_CODE_BITS = 0x3f;

export function outputRules({ r }: Context): Rule[] {
  const layout = layoutOf(r);
  const scrambler = scramblerOf(r);
  const isLvds = r.outputFormat === 'lvds';
  const sendsSequence = scrambler?.kind === 'sequence' && scrambler.dropsData;
  const keyIsLost = scrambler?.kind === 'key-bit' && !(sentMask(r) & (1 << keyBitOf(r)));
  const lostCodeBits = layout.dataMask & ~(recoverableMask(r) >> layout.dataLowBit);
  const pattern = {
    code: 'test-pattern-on',
    section: '7.4.22',
    advice: 'Write 0 to 0:0x06 to see the image',
  } as const;
  const setup = { code: 'link-setup', section: '7.4.17' } as const;
  return [
    {
      ...pattern,
      when: r.lvdsPattern !== 'off',
      field: 'lvdsPattern',
      message: `the LVDS test pattern "${r.lvdsPattern}" is on${r.afePattern === 'off' ? '' : ', and hides the AFE pattern'}`,
    },
    {
      ...pattern,
      when: r.afePattern !== 'off' && r.lvdsPattern === 'off',
      field: 'afePattern',
      message: `the AFE test pattern "${r.afePattern}" is on`,
    },
    {
      ...pattern,
      when: sendsSequence,
      field: 'scramblerSubmode',
      section: '7.4.18',
      message: "the scrambler sends its bare sequence in the data's place",
      advice: 'Use sub-mode 0 or 2',
    },
    {
      ...setup,
      when: keyIsLost,
      severity: 'error',
      assumed: isLvds ? undefined : 'the CMOS bus carries bits 15:0 of the scrambled word',
      field: 'scramblerSubmode',
      section: '7.4.18',
      message: `the scrambler's key is bit ${keyBitOf(r)}, which is not sent, so nothing can be descrambled`,
      advice: 'Choose a sub-mode whose key is on the wire',
    },
    {
      // The 14-bit link gives up the lowest two bits by design, and a key in its LSB a third.
      ...setup,
      when: !sendsSequence && !keyIsLost && lostCodeBits > 0b111,
      severity: lostCodeBits > SPARE_CODE_BITS ? 'error' : 'warning',
      field: 'txout0Disable',
      message: `bits ${hex(lostCodeBits, 4)} of each code are not sent`,
      advice:
        'Switch TXOUT0 off only in flexible mode, and put the key in a control bit or the lowest data bit',
    },
    {
      ...setup,
      when: isLvds && !sendsSequence && !keyIsLost && !(maskOf(layout, 'cb4') & recoverableMask(r)),
      field: 'cb4Source',
      message: 'no bit on the link marks the beginning of a line',
      advice: 'Map CBO4 to a bit that is sent, or count words from your own line timing',
    },
    {
      ...setup,
      when: !isLvds && !r.dataClockOnSh2,
      field: 'dataClockOnSh2',
      section: '7.4.23',
      message: 'the CMOS data clock is not on its pin',
      advice: 'Set 0:0x05 bit 5, unless the host latches the data with INCLK',
    },
    {
      ...setup,
      when: !isLvds && r.dataClockOnSh2 && r.clkoutDisable,
      field: 'clkoutDisable',
      section: '7.4.23',
      message: 'the CMOS data clock is off',
      advice: 'Clear 8:0x08 bit 6, unless the host latches the data with INCLK',
    },
  ];
}
