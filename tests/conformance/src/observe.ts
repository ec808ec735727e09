import { Plan, type Setup } from '@scantwin/board';
import type { DiagnosticCode } from '@scantwin/diagnostics';
import type { Host } from '@scantwin/host';
import { type Level, pinEdges } from '@scantwin/timing';
import sharp from 'sharp';

// The instruments on the test bench. None of them knows which chip it is looking at.

/** The board as a logic analyser and a frequency counter would find it. */
export async function inspect(host: Pick<Host, 'perform'>): Promise<Plan> {
  const [{ setup }] = await host.perform({ kind: 'inspect' });
  return new Plan(setup as Setup);
}

/** A timing pin's level at pixel `from` of a line of the sequence, and each change up to `to`. */
export async function edgesOf(
  host: Pick<Host, 'perform'>,
  pin: string,
  { line = 0, from, to }: { line?: number; from?: number; to?: number } = {},
): Promise<[pixel: number, level: Level][]> {
  const program = (await inspect(host)).timing.sequence[line];
  return pinEdges(program, program.pins[pin], from, to).map(({ pixel, level }) => [pixel, level]);
}

/** The codes of the diagnostics since the last call, each once. */
export const raised = (host: Pick<Host, 'takeDiagnostics'>): DiagnosticCode[] => [
  ...new Set(host.takeDiagnostics().map(({ code }) => code)),
];

/** The same with their severities, as in `error line-window`. */
export const graded = (host: Pick<Host, 'takeDiagnostics'>): string[] => [
  ...new Set(host.takeDiagnostics().map(({ severity, code }) => `${severity} ${code}`)),
];

export const range = (count: number, first = 0): number[] =>
  Array.from({ length: count }, (_, n) => first + n);

export const mean = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((sum, value) => sum + value, 0) / values.length;

/** The rms about the mean. */
export function deviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  return Math.sqrt(mean(Array.from(values, (value) => (value - centre) ** 2)));
}

/** The values at even places (0) or odd ones (1). */
export const everyOther = (values: ArrayLike<number>, parity: 0 | 1): number[] =>
  Array.from(values).filter((_, index) => index % 2 === parity);

/** Puts a page of grey stripes on the glass, without end. */
export async function showPage(host: Pick<Host, 'image'>, greys = [255, 255, 120, 120]): Promise<void> {
  const [width, height] = [128, greys.length];
  const pixels = greys.flatMap((grey) => Array<number>(width).fill(grey));
  const png = await sharp(Uint8Array.from(pixels), { raw: { width, height, channels: 1 } })
    .png()
    .toBuffer();
  await host.image(png, { repeat: true });
}
