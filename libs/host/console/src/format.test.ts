import { expect, it } from '@jest/globals';
import { answerText } from './format';

it('gives no figures for a captured line that has no codes', () => {
  const lines = [
    { periodPixels: 3, codes: { R: Uint16Array.of(10, 21) } },
    { periodPixels: 1, codes: { R: new Uint16Array() } },
  ];
  expect(answerText({ ok: true, lines })).toEqual([
    'captured line 0: 3 pixels; R 10 to 21, mean 15.5',
    'captured line 1: 1 pixels; R has no codes',
  ]);
});
