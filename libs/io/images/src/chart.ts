import type { ImageSource } from './image-source';
import { loadSharp } from './sharp';
import { textPath } from './stroke-font';

export const TEST_CHART_NAME = 'the test chart';
const [WIDTH, HEIGHT] = [4800, 2400];
const PATCH_COLUMNS = 8;

/** Where the parts that are measured lie, in the chart's pixels. */
export const CHART = {
  width: WIDTH,
  height: HEIGHT,
  patches: {
    side: 270,
    centres: Array.from({ length: 3 * PATCH_COLUMNS }, (_, n) => ({
      x: 285 + 300 * (n % PATCH_COLUMNS),
      y: 615 + 300 * Math.floor(n / PATCH_COLUMNS),
    })),
  },
  /** The grey square, between a black one and a white one. It is turned clockwise. */
  slanted: { side: 440, degrees: 5, centre: { x: 3680, y: 830 } },
} as const;

const times = (count: number, draw: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => draw(index)).join('');

const box = (x: number, y: number, width: number, height: number, fill: string, degrees = 0): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}" transform="rotate(${degrees} ${x + width / 2} ${y + height / 2})"/>`;

const square = ({ x, y }: { x: number; y: number }, side: number, fill: string, degrees = 0): string =>
  box(x - side / 2, y - side / 2, side, side, fill, degrees);

function colourPatches(): string {
  const { centres, side } = CHART.patches;
  return times(centres.length, (n) => {
    const [column, row] = [n % PATCH_COLUMNS, Math.floor(n / PATCH_COLUMNS)];
    return square(centres[n], side, `hsl(${45 * column},${[85, 60, 55][row]}%,${[52, 32, 76][row]}%)`);
  });
}

const greySteps = (): string =>
  times(16, (step) => box(150 + 148 * step, 1420, 148, 260, `rgb(${17 * step},${17 * step},${17 * step})`));

/** Tilted by 5 degrees, as an MTF measurement wants them. */
function slantedEdges(): string {
  const { centre, side, degrees } = CHART.slanted;
  const fills = ['#000', '#505050', '#fff'];
  return (
    box(2700, 480, 1950, 700, '#c8c8c8') +
    times(3, (n) => square({ x: centre.x + 630 * (n - 1), y: centre.y }, side, fills[n], degrees))
  );
}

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
