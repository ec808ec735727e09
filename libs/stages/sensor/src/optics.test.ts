import { expect, it } from '@jest/globals';
import { activeVolts, clock, line, millivolts, page, readVolts } from './test-fixture';

/** Some active pixels of each line, in millivolts. */
const patch = (bench, lines, from, to, output = 0) =>
  readVolts(bench, lines).map((rows) => millivolts(rows[output].slice(4 + from, 4 + to)));
/** A Gaussian that falls to ½ one pixel out: its three taps are ¼, ½ and ¼. */
const blurPixelsRms = 1 / Math.sqrt(2 * Math.LN2);
const dot = page(16, 3, (x, y) => (x === 5 && y === 1 ? 255 : 0));

it('dims the lamp towards the ends as a parabola', () => {
  // Pixel centres are at −¾, −¼, ¼ and ¾ of the half line: 1 − 0.32 × 9/16, and 1 − 0.32 × 1/16.
  expect(millivolts(activeVolts({ sensor: { activePixels: 4 }, optics: { fallOff: 0.32 } }))).toEqual([
    820, 980, 980, 820,
  ]);
});

it.each([
  ['one colour', { rows: [{ lineOffset: 0, responsivity: [1.6, 0, 0] }] }],
  ['three colours', { rows: [{ lineOffset: 0, responsivity: [0.8, 0.5, 0.3] }] }],
  [
    'a filter',
    {
      rows: [{ lineOffset: 0, responsivity: [2, 0, 0] }],
      mosaic: { filters: { R: [0.8, 0, 0] }, lines: ['R'], prnuRms: 0 },
    },
  ],
])('blurs a point along and across the line, through %s', (_, sensor) => {
  const scene = page(16, 5, (x, y) => (x === 5 && y === 2 ? 255 : 0));
  // 1.6 V × (¼, ½, ¼) × (¼, ½, ¼)
  expect(patch({ scene, sensor, optics: { blurPixelsRms }, start: { pageLine: 1 } }, 3, 3, 8)).toEqual([
    [0, 100, 200, 100, 0],
    [0, 200, 400, 200, 0],
    [0, 100, 200, 100, 0],
  ]);
});

it('has no blur when it is ideal', () => {
  expect(patch({ scene: dot, optics: { blurPixelsRms }, ideal: true }, 2, 4, 7)[1]).toEqual([0, 1000, 0]);
});

it('lays a page in the middle of a white lid, and decodes its sRGB', () => {
  const scene = page(2, 1, (x, _, colour) => (colour === 0 ? [128, 10][x] : 255));
  // ((128/255 + 0.055) / 1.055)^2.4 = 0.216, and 10/255 / 12.92 = 0.003
  expect(patch({ scene }, 2, 6, 10)).toEqual([
    [1000, 216, 3, 1000],
    [1000, 1000, 1000, 1000],
  ]);
});

it('decodes a 16-bit page', () => {
  const readRow = (_, into) => into.set(new Uint8Array(Uint16Array.of(32768, 0, 0).buffer));
  const scene = { kind: 'page', page: { width: 1, height: 1, bitsPerChannel: 16, readRow } };
  expect(patch({ scene }, 1, 7, 8)).toEqual([[214]]); // (0.555 / 1.055)^2.4
});

it('brings a repeated page round without a gap', () => {
  expect(patch({ scene: { ...dot, repeat: true } }, 5, 5, 6).flat()).toEqual([0, 1000, 0, 0, 1000]);
});

it('shows the page to a later row later', () => {
  const rows = [
    { lineOffset: 0, responsivity: [1, 0, 0] },
    { lineOffset: 2, responsivity: [0, 0.5, 0] },
  ];
  const bench = { scene: dot, sensor: { rows }, wiring: { outputs: ['A', 'B'] } };
  // Two lines of the lid, and then the page's three.
  expect(patch(bench, 5, 5, 6, 1).flat()).toEqual([500, 500, 0, 500, 0]);
});

it('moves the page once for each round of the lamps', () => {
  const lit = line({ LED: clock(0, 8, 1) });
  const bench = { scene: dot, timing: { sequence: [lit, lit] }, wiring: { lampRed: { pin: 'LED' } } };
  expect(patch(bench, 6, 5, 6).flat()).toEqual([0, 0, 1000, 1000, 0, 0]);
});

it('tiles the colour filters over pixels and lines', () => {
  const mosaic = {
    filters: { R: [0.8, 0.1, 0], G: [0, 0.9, 0], B: [0, 0.1, 0.7] },
    lines: ['GR', 'BG'],
    prnuRms: 0,
  };
  const sensor = { mosaic, rows: [{ lineOffset: 0, responsivity: [1, 0.5, 0.2] }] };
  // R = 0.8 + 0.1 × 0.5, G = 0.9 × 0.5, B = 0.1 × 0.5 + 0.7 × 0.2
  expect(patch({ sensor }, 3, 0, 3)).toEqual([
    [450, 850, 450],
    [190, 450, 190],
    [450, 850, 450],
  ]);
});
