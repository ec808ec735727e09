import { type Board, type BoardOptions, describeBoard } from '@scantwin/board';
import type { ImageSource } from '@scantwin/images';

/** What the server was started with. */
export interface Scanner {
  readonly image: ImageSource;
  /** The board that a client gets unless it sets options. */
  readonly board: BoardOptions;
  readonly openBoard: (options: BoardOptions) => Board;
}

/** What a client has chosen. */
export interface Choice {
  readonly mode: 'Color' | 'Gray';
  readonly depth: 8 | 16;
  readonly dpi: number;
  /** The scan area, from the page's top left corner. */
  readonly leftMm: number;
  readonly topMm: number;
  readonly rightMm: number;
  readonly bottomMm: number;
  readonly chip: string;
  readonly preset: string;
  readonly seed: number;
  readonly ideal: boolean;
  /** As for `--fault`, with `;` between faults. */
  readonly faults: string;
}

/** The page as it lies on a board. */
export interface Glass {
  /** In the sensor's pixels, of which there are `dpi` in an inch. */
  readonly width: number;
  readonly height: number;
  readonly dpi: number;
  readonly hasCarriage: boolean;
}

/** The part of the page that is scanned, in the sensor's pixels, and how many of them make a pixel of the picture. */
export interface Window {
  readonly left: number;
  readonly top: number;
  readonly factor: number;
  /** Of the picture. */
  readonly width: number;
  readonly height: number;
}

const MM_PER_INCH = 25.4;
/** A board without a carriage has no size. Its sensor counts as having this resolution. */
const NOMINAL_DPI = 600;
const FACTORS = [8, 6, 4, 3, 2, 1];

export const resolutionsOf = ({ dpi }: Glass): number[] =>
  FACTORS.map((factor) => dpi / factor).filter((each) => each === dpi || Number.isInteger(each));

export const toMm = (pixels: number, { dpi }: Glass): number => (pixels * MM_PER_INCH) / dpi;

/** The server's board file is for its own chip and preset, and would not fit another. */
export function boardOptionsOf(
  { board: usual }: Scanner,
  { chip, preset, seed, ideal }: Pick<Choice, 'chip' | 'preset' | 'seed' | 'ideal'>,
): BoardOptions {
  const info = describeBoard(usual);
  return {
    chip,
    preset,
    seed,
    ideal,
    board: chip === info.chip && preset === info.preset ? usual.board : undefined,
  };
}

export async function measureGlass({ image, openBoard }: Scanner, options: BoardOptions): Promise<Glass> {
  const board = openBoard(options);
  try {
    const { width, height } = await board.loadPage(image);
    const { carriage } = board.info.hardware;
    return { width, height, dpi: carriage?.sensorDpi ?? NOMINAL_DPI, hasCarriage: Boolean(carriage) };
  } finally {
    await board.close();
  }
}

/** The corners may come in either order. An area smaller than a pixel is empty. */
export function windowOf(choice: Choice, glass: Glass): Window {
  const factor = Math.round(glass.dpi / choice.dpi);
  const span = (ends: readonly number[], size: number): [number, number] => {
    const pixels = ends.map((mm) => Math.min(Math.round((mm * glass.dpi) / MM_PER_INCH), size));
    const [from, to] = [Math.min(...pixels), Math.max(...pixels)];
    return [from, Math.round((to - from) / factor)];
  };
  const [left, width] = span([choice.leftMm, choice.rightMm], glass.width);
  const [top, height] = span([choice.topMm, choice.bottomMm], glass.height);
  return { left, top, factor, width, height };
}
