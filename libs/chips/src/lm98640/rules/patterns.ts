import { hex } from '@scantwin/diagnostics';
import { clpinPixel, type Context } from '../context';
import { TOP_CODE } from '../figures';
import { isLvdsTest, patternOf } from '../test-patterns';
import type { Rule } from './rule';

const section = '"LVDS Test Modes"';
const setup = { code: 'pattern-setup', section } as const;

export function patternRules(context: Context): Rule[] {
  const { r, hostLinePixels, latched } = context;
  const pattern = patternOf(r);
  if (!pattern) {
    return [
      {
        ...setup,
        when: r.patternEnable || r.randomEnable,
        field: 'testMode',
        message: 'a test pattern is enabled, and does not run outside test mode',
        advice: 'Set 0x3D bit 1',
      },
    ];
  }
  const isRandom = pattern === 'pseudo-random';
  const hasRegion = !isRandom && !isLvdsTest(pattern);
  return [
    {
      when: true,
      code: 'test-pattern-on',
      field: isRandom ? 'randomEnable' : 'patternEnable',
      section,
      message: `the test pattern "${pattern}" is on`,
      advice: 'Write 0 to 0x34 to see the image',
    },
    {
      ...setup,
      when: r.testReset,
      field: 'testReset',
      message: 'the pattern generator is held in reset, and sends zeros',
      advice: 'Clear 0x3D bit 2, which does not clear itself',
    },
    {
      ...setup,
      when: isRandom && r.patternEnable,
      field: 'patternEnable',
      message: `the pseudo-random sequence hides the pattern "${r.pattern}"`,
      advice: 'Enable only one of them',
    },
    {
      ...setup,
      when: isRandom && r.loadSeed && (r.patternValue & TOP_CODE) === 0,
      field: 'patternValue',
      message: 'the seed is 0, so the sequence stays at 0',
      assumed: 'the generator is a shift register with exclusive-or feedback',
      advice: 'Write another seed to 0x38 and 0x39',
    },
    {
      ...setup,
      when: !isLvdsTest(pattern) && r.patternValue > TOP_CODE,
      field: 'patternValue',
      message: `patternValue is ${hex(r.patternValue, 4)}, and this pattern uses only its low 14 bits`,
      advice: 'Check on a real chip',
      assumed: '0x38 gives 6 bits and 0x39 gives 8, as "Test Mode 0" says; table 9 has 8 and 6',
    },
    {
      ...setup,
      when: hostLinePixels > 0 && pattern !== 'lvds-async' && clpinPixel(context) === undefined,
      message: 'the test pattern waits for CLPIN, which never rises',
      advice: 'Pulse CLPIN in each line',
    },
    {
      ...setup,
      when: hasRegion && (r.patternWidth === 0 || (hostLinePixels > 0 && r.patternStart >= hostLinePixels)),
      field: 'patternWidth',
      message: `the pattern starts ${r.patternStart} pixels after CLPIN and is ${r.patternWidth} wide, so only zeros are sent`,
      advice: 'Give it a width, and a start within the line',
    },
    {
      ...setup,
      when: hasRegion && pattern !== 'fixed' && r.patternPitch === 0,
      field: 'patternPitch',
      message: "the pattern's pitch is 0",
      assumed: 'a pitch of 0 acts as 1',
      advice: 'Write a pitch to 0x35',
    },
    {
      ...setup,
      when: !r.testReset && latched.patternDisturbed === 1,
      field: 'patternEnable',
      message: "the pattern's parameters were changed while it ran",
      assumed: 'the pattern follows them',
      advice: 'Write them first, and 0x34 last',
    },
  ];
}
