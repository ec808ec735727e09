import { DiagnosticLog, formatDiagnostic, RunError } from '@scantwin/diagnostics';
import { prepareChain } from '@scantwin/driver';
import { Host, idleLanes } from '@scantwin/host';
import { testChart } from '@scantwin/images';
import { workspace } from '@scantwin/kernels';
import { laneValues, type LinkFormat, receive } from '@scantwin/link';
import type { TestFlags } from '../options';
import { print, printJson } from '../output';
import { usingTestBoard } from '../test-aids';
import { runQuietly } from './script';
import { writeFiles } from './write-files';

export interface VectorsFlags extends TestFlags {
  readonly out: string;
  readonly lines: number;
  readonly latency?: boolean;
}

/** Down to the chart's colour patches, so that the codes differ. */
const CHART_LINES_SKIPPED = 600;

const hexOf = (value: bigint, bits: number): string => value.toString(16).padStart(Math.ceil(bits / 4), '0');
const wordBitsOf = ({ lanes }: LinkFormat): number => lanes.reduce((sum, { slots }) => sum + slots.length, 0);

function parameters(format: LinkFormat, counts: Record<string, number>): string {
  const places: [name: string, value: number][] = [];
  let lsb = 0;
  for (const { name, slots } of format.lanes) {
    places.push([`${name}_LSB`, lsb], [`${name}_BITS`, slots.length]);
    lsb += slots.length;
  }
  const all = [
    ...Object.entries(counts),
    ['WORD_BITS', wordBitsOf(format)],
    ['WORDS_PER_PIXEL', format.wordsPerPixel],
    ['INPUTS', format.inputs.length],
    ...places,
  ];
  return [
    '// words.hex: one output word a line. Each lane stands at its _LSB, with its first-sent bit highest.',
    `// pixels.hex: one pixel after the SH interval a line, 16 bits an input, from the highest: ${format.inputs.join(', ')}.`,
    '// On the pins, a line starts LATENCY_WORDS before its first word. words.hex opens with IDLE_WORDS that stand for that.',
    ...[['VECTORS_VERSION', 1], ...all].map(([name, value]) => `localparam ${name} = ${value};`),
    '',
  ].join('\n');
}

function wordHex(format: LinkFormat, valueOf: (lane: string) => number): string {
  const packed = format.lanes.reduceRight(
    (bits, { name, slots }) => (bits << BigInt(slots.length)) | BigInt(valueOf(name)),
    0n,
  );
  return hexOf(packed, wordBitsOf(format));
}

interface Collected {
  readonly words: string[];
  readonly pixels: string[];
  readonly latencyWords: number;
  lines: number;
  format?: LinkFormat;
}

async function collect(host: Host, { lines, latency }: VectorsFlags): Promise<Collected> {
  const link = (await host.perform({ kind: 'peek' }))[0].status?.link;
  const found: Collected = { words: [], pixels: [], latencyWords: link?.latencyWords ?? 0, lines: 0 };
  for await (const block of host.listen(lines)) {
    const { format } = block;
    if (latency && link && !found.format) {
      const idle = idleLanes(link);
      found.words.push(...new Array<string>(link.latencyWords).fill(wordHex(format, (lane) => idle[lane])));
    }
    found.format = format;
    const values = laneValues(block);
    for (let word = 0; word < block.planes[0].length; word++)
      found.words.push(wordHex(format, (lane) => values[lane][word]));
    for (const { codes } of receive(block, workspace())) {
      codes[0].forEach((_, pixel) =>
        found.pixels.push(codes.map((row) => hexOf(BigInt(row[pixel]), 16)).join('')),
      );
      found.lines++;
    }
  }
  return found;
}

export async function vectors(script: string | undefined, flags: VectorsFlags): Promise<void> {
  const log = new DiagnosticLog();
  const { words, pixels, lines, format, latencyWords } = await usingTestBoard(
    flags,
    async (board) => {
      const host =
        script === undefined ? (await prepareChain(board)).host : await runQuietly(board, script, log);
      if (script === undefined)
        await host.image(await testChart()).then(() => host.skip(CHART_LINES_SKIPPED));
      return collect(host, flags).finally(() => log.add(...host.diagnostics));
    },
    script === undefined ? 'with the page' : 'at once',
  );
  for (const entry of log.list()) console.error(formatDiagnostic(entry));
  if (!format) throw new RunError('the link sends nothing, so there are no vectors');

  const files = {
    'words.hex': `${words.join('\n')}\n`,
    'pixels.hex': `${pixels.join('\n')}\n`,
    'vectors.vh': parameters(format, {
      LINES: lines,
      WORDS: words.length,
      PIXELS: pixels.length,
      LATENCY_WORDS: latencyWords,
      IDLE_WORDS: flags.latency ? latencyWords : 0,
    }),
  };
  await writeFiles(flags.out, files);
  const summary = {
    files: Object.keys(files),
    lines,
    words: words.length,
    pixels: pixels.length,
    diagnostics: log.list(),
  };
  await (flags.json
    ? printJson(summary)
    : print(
        `Wrote ${summary.files.join(', ')} to ${flags.out}: ${lines} lines, ${words.length} words, ${pixels.length} pixels.`,
      ));
}
