import type { Context } from '../context';
import { intervalsOf, readoutPixelsOf } from '../timing';
import type { Rule } from './rule';

/** Why no lines are made. */
export function haltRules(context: Context): Rule[] {
  const { r, clockHz, hardware, hostLinePixels, isTriggered } = context;
  const hasCrystal = hardware.clock.source === 'crystal';
  const isSlave = r.lock && !r.master;
  const longestInterval = Math.max(...intervalsOf(r));
  const hasNoReadout = r.lock && readoutPixelsOf(context, longestInterval) <= 0;
  return [
    {
      when: r.powerDown,
      code: 'powered-down',
      field: 'powerDown',
      section: '7.5.1',
      message: 'the chip is powered down',
      advice: 'Clear 0:0x01 bit 0',
    },
    {
      when: clockHz === 0,
      code: 'no-clock',
      section: '7.3.6',
      message: 'INCLK is stopped',
      advice: 'Start the clock',
    },
    {
      when: clockHz > 0 && r.crystal !== hasCrystal,
      code: 'no-clock',
      field: 'crystal',
      section: '7.3.6',
      message: hasCrystal
        ? "the board has a crystal, and the crystal's driver is off"
        : 'the crystal driver is on, and the board drives INCLK from an oscillator',
      advice: `${hasCrystal ? 'Set' : 'Clear'} 0:0x00 bit 2`,
      assumed: hasCrystal ? undefined : "the crystal driver stops an oscillator's clock",
    },
    {
      when: !r.lock,
      code: 'not-running',
      field: 'lock',
      section: '7.5.1',
      message: 'the registers are unlocked, so the timing generator is stopped',
      advice: 'Set the lock bit (0:0x00 bit 0) after the other writes',
    },
    {
      when: isSlave && hostLinePixels === 0 && !isTriggered,
      code: 'no-line-trigger',
      field: 'master',
      section: '7.4.15.2',
      message: 'the timing generator is a slave, and makes no lines until SH_R pulses come',
      advice: 'Pulse SH_R once a line, or set master mode (0:0x00 bit 1)',
    },
    {
      when: isSlave && hasCrystal && r.triggerClock === 'external',
      code: 'no-line-trigger',
      field: 'triggerClock',
      section: '7.3.7',
      message: 'SH_R is captured by the external clock, and a board with a crystal has none',
      advice: 'Clear 0:0x00 bit 5',
      assumed: 'the external capture clock does not follow the crystal',
    },
    {
      when: hasNoReadout,
      code: 'line-setup',
      field: 'lineLength',
      section: '7.4.15',
      message: r.master
        ? `Line Length is ${r.lineLength}, which leaves no readout`
        : `SH_R comes every ${hostLinePixels} pixels, before the SH interval of ${longestInterval} is over`,
      advice: 'Leave time for the readout',
    },
  ];
}

/** Why the host hears nothing. */
export function muteRules({ r, hardware }: Context): Rule[] {
  const isLvds = r.outputFormat === 'lvds';
  const { minimumSwingVolts } = hardware.link;
  return [
    {
      when: !r.outputEnable,
      code: 'output-disabled',
      field: 'outputEnable',
      section: '7.5.1',
      message: 'the data outputs are not enabled',
      advice: 'Set 0:0x05 bit 6 before the lock bit',
    },
    {
      when: isLvds && r.txclkDisable,
      code: 'output-disabled',
      field: 'txclkDisable',
      section: '7.5.1',
      message: 'TXCLK is off, so no deserialiser can run',
      advice: 'Clear 8:0x08 bit 7',
    },
    {
      when: isLvds && r.lvdsSwingVolts < minimumSwingVolts,
      code: 'link-swing',
      field: 'lvdsSwingVolts',
      section: '7.4.19',
      message: `the LVDS swing is ${r.lvdsSwingVolts} V, and this board's receiver needs ${minimumSwingVolts} V`,
      advice: 'Raise the drive',
    },
  ];
}
