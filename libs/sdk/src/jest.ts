import { formatDiagnostic, InputError, isHostMistake } from '@scantwin/diagnostics';
import { type CapturedLine, meanCode } from '@scantwin/host';
import { psnr } from '@scantwin/images';
import type { Board, Image, Scan } from './board';

interface Verdict {
  readonly pass: boolean;
  message(): string;
}

export interface BlackLevelOptions {
  /** In LSB. 64 by default. */
  readonly tolerance?: number;
  /** The black pixels, from the first up to the second. 32 up to 60 by default. */
  readonly pixels?: readonly [from: number, to: number];
}

const fileOf = (image: Image | Scan): Image =>
  typeof image === 'object' && 'png' in image ? image.png : image;

/** Add these with `expect.extend(matchers)`. They suit Vitest as well as Jest. */
export const matchers = {
  toHaveNoHostMistakes(board: Pick<Board, 'diagnostics'>): Verdict {
    const mistakes = board.diagnostics.filter(isHostMistake);
    const list = mistakes.map((entry) => `\n  ${formatDiagnostic(entry)}`).join('');
    return {
      pass: mistakes.length === 0,
      message: () => (list ? `The host made mistakes:${list}` : 'Expected a host mistake, and there is none'),
    };
  },

  toHaveBlackLevel(
    lines: readonly CapturedLine[],
    target: number,
    { tolerance = 64, pixels = [32, 60] }: BlackLevelOptions = {},
  ): Verdict {
    if (lines.length === 0) throw new InputError("there are no lines; the board's diagnostics say why");
    const levels = Object.keys(lines[0].codes).map(
      (input) => [input, meanCode(lines, input, ...pixels)] as const,
    );
    const pass = levels.every(([, level]) => Math.abs(level - target) <= tolerance);
    const found = levels.map(([input, level]) => `${input} ${level.toFixed(1)}`).join(', ');
    return {
      pass,
      message: () => `Expected black ${pass ? 'not ' : ''}at ${target} ± ${tolerance}, and it is at ${found}`,
    };
  },

  async toBeCloseToImage(
    image: Image | Scan,
    expected: Image | Scan,
    { psnrDb = 28 }: { readonly psnrDb?: number } = {},
  ): Promise<Verdict> {
    const found = await psnr(fileOf(image), fileOf(expected));
    const pass = found >= psnrDb;
    return {
      pass,
      message: () =>
        `Expected a PSNR ${pass ? 'under' : 'of at least'} ${psnrDb} dB, and it is ${found.toFixed(1)} dB`,
    };
  },
};

/** The matchers' types. Importing this module adds them to Jest's `expect`. */
export interface ScantwinMatchers<Result = void> {
  /** For a board: it has reported no `error`. */
  toHaveNoHostMistakes(): Result;
  /** For captured lines: the mean of each input's black pixels is near `target`. */
  toHaveBlackLevel(target: number, options?: BlackLevelOptions): Result;
  /** For a scan or an image: its PSNR against `expected` is at least `psnrDb`, or 28 dB. Await it. */
  toBeCloseToImage(expected: Image | Scan, options?: { readonly psnrDb?: number }): Promise<Result>;
}

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace -- Jest's types are extended so */

// For `@jest/globals`.
declare module 'expect' {
  interface Matchers<R> extends ScantwinMatchers<R> {}
}

// For `@types/jest`.
declare global {
  namespace jest {
    interface Matchers<R> extends ScantwinMatchers<R> {}
  }
}
