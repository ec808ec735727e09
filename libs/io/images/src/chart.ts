import type { ImageSource } from './image-source';
import { loadSharp } from './sharp';
import { textPath } from './stroke-font';

export const TEST_CHART_NAME = 'the test chart';
const [WIDTH, HEIGHT] = [4800, 2400];

const times = (count: number, draw: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => draw(index)).join('');

const box = (x: number, y: number, width: number, height: number, fill: string, degrees = 0): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}" transform="rotate(${degrees} ${x + width / 2} ${y + height / 2})"/>`;

const colourPatches = (): string =>
  times(3, (row) =>
    times(8, (column) =>
      box(
        150 + 300 * column,
        480 + 300 * row,
        270,
        270,
        `hsl(${45 * column},${[85, 60, 55][row]}%,${[52, 32, 76][row]}%)`,
      ),
    ),
  );

const greySteps = (): string =>
  times(16, (step) => box(150 + 148 * step, 1420, 148, 260, `rgb(${17 * step},${17 * step},${17 * step})`));

/** Tilted by 5 degrees, as an MTF measurement wants them. */
const slantedEdges = (): string =>
  box(2700, 480, 1950, 700, '#c8c8c8') +
  times(3, (index) => box(2830 + 630 * index, 610, 440, 440, ['#000', '#505050', '#fff'][index], 5));

/** Bars from 1 to 32 pixels wide, across the line and along it. */
const fineLines = (): string =>
  times(6, (group) => {
    const bar = 2 ** group;
    const x = 2700 + 335 * group;
    return (
      times(128 / bar, (n) => box(x + 2 * bar * n, 1230, bar, 180, '#000')) +
      times(Math.ceil(96 / bar), (n) => box(x, 1460 + 2 * bar * n, 256, bar, '#000'))
    );
  });

function text(): string {
  const pangram = 'Pack my box with five dozen liquor jugs 0123456789';
  const rows = [
    [1790, 88],
    [1950, 60],
    [2070, 42],
    [2165, 30],
    [2240, 18],
  ];
  return (
    textPath('scantwin test chart', 165, 150, 200) +
    rows.map(([y, height]) => textPath(pangram, 160, y, height)).join('')
  );
}

/** The project's own test page: colour patches, grey steps, slanted edges, fine lines and text. */
export async function testChart(): Promise<ImageSource> {
  const drawing =
    box(0, 0, WIDTH, HEIGHT, '#f4f4f0') +
    colourPatches() +
    greySteps() +
    slantedEdges() +
    fineLines() +
    text();
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">${drawing}</svg>`;
  const sharp = await loadSharp();
  return {
    name: TEST_CHART_NAME,
    bytes: await sharp(Buffer.from(svg)).removeAlpha().png({ compressionLevel: 1 }).toBuffer(),
  };
}
