import { expect, it } from '@jest/globals';
import { badge, page, plot, table } from './index';

const axes = { x: { label: 'x' }, y: { label: 'y' } };
const curve = (given) =>
  /class="line" stroke="[^"]*" d="([^"]*)"/.exec(plot({ title: '', ...axes, ...given }).markup)[1];

it('keeps text from outside as text, wherever it stands', () => {
  const text = '"><script>alert(1)</script>';
  const parts = [
    table([text], [[text, badge(text, 'bad')]]),
    plot({
      title: text,
      x: { label: text },
      y: { label: text },
      series: [{ name: text, y: [1], colour: text }],
    }),
  ];
  const made = page({ title: text, summary: text, sections: [{ heading: text, note: text, parts }] });
  expect(made).not.toContain('<script');
  expect(made).toContain('&#34;&#62;&#60;script&#62;alert(1)');
});

it('draws a straight line from corner to corner, on either kind of axis', () => {
  expect(curve({ series: [{ name: '', x: [0, 30, 60], y: [0, 3, 6] }] })).toBe('M62 258L299 134L536 10');
  expect(
    curve({ y: { label: '', log: true }, series: [{ name: '', x: [0, 30, 60, 45], y: [1, 10, 100, 0] }] }),
  ).toBe('M62 258L299 134L536 10');
});

it('keeps a spike of one sample in a long series', () => {
  const y = new Float32Array(60_000);
  y[31_234] = 6;
  const path = curve({ series: [{ name: '', y }] });
  expect(path).toContain('L308.7 10');
  expect(path.length).toBeLessThan(15_000);
});

it('draws an empty or a flat series', () => {
  for (const y of [[], [5, 5], [NaN]])
    expect(plot({ title: '', ...axes, series: [{ name: '', y }] }).markup).not.toMatch(/NaN|Infinity/);
});
