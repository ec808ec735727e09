import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { TimedLine } from '@scantwin/board';
import { temporaryFolder } from '@scantwin/files';
import type { CapturedLine } from '@scantwin/host';
import { answerJson } from './format';
import type { Answer } from './session';

// On a socket, an answer's bulk can follow its line of JSON as bytes. The line then starts with how many there are.

type Part = string | Uint8Array;

/** Carries out a line. A scan puts its files in `scanFolder`. */
export type Execute = (line: string, scanFolder?: string) => Promise<Answer | undefined>;

const headOf = (bytes: number, shape: object, { diagnostics }: Answer): string =>
  `${JSON.stringify({ ok: true, bytes, ...shape, diagnostics })}\n`;

/** For each line, each input's codes in 16 bits or each lane's words in 32, lowest byte first. */
function linesAsBytes(answer: Answer, lines: readonly CapturedLine[], kind: 'codes' | 'lanes'): Part[] {
  const names = [...new Set(lines.flatMap((line) => Object.keys(line[kind])))];
  // Several chips' links may differ in length, or one may lose a line. Zeros then fill the gap.
  const rowsOf = (line: CapturedLine): (Uint16Array | Uint32Array)[] => {
    const given: Partial<Record<string, Uint16Array | Uint32Array>> = line[kind];
    const length = Math.max(...names.map((name) => given[name]?.length ?? 0));
    return names.map((name) => {
      if (given[name]?.length === length) return given[name];
      const row = new (kind === 'codes' ? Uint16Array : Uint32Array)(length);
      row.set(given[name] ?? []);
      return row;
    });
  };
  const [namesKey, lengthKey] = kind === 'codes' ? ['inputs', 'pixels'] : ['lanes', 'words'];
  const rows = lines.flatMap(rowsOf).map((row) => new Uint8Array(row.buffer, row.byteOffset, row.byteLength));
  const shape = {
    [namesKey]: names,
    lines: lines.map((line) => ({ periodPixels: line.periodPixels, [lengthKey]: rowsOf(line)[0].length })),
  };
  const bytes = rows.reduce((sum, row) => sum + row.length, 0);
  return [headOf(bytes, shape, answer), ...rows];
}

/** For each line in turn: its words, its lags, and its edges' times and changes. The head says how many of each. */
function timedLinesAsBytes(
  answer: Answer,
  picoseconds: number | undefined,
  lines: readonly TimedLine[],
): Part[] {
  const timedLines = lines.map(({ words, lagWords, edges, ...rest }) => ({
    ...rest,
    words: words.length / 2,
    lagWords: lagWords.length,
    edges: edges?.changes.length ?? 0,
    edgePins: edges?.pins ?? [],
  }));
  const arrays = lines
    .flatMap(({ words, lagWords, edges }) => [
      words,
      lagWords,
      ...(edges ? [edges.atWords, edges.changes] : []),
    ])
    .filter(({ length }) => length > 0)
    .map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
  const bytes = arrays.reduce((sum, array) => sum + array.length, 0);
  return [headOf(bytes, { picoseconds, timedLines }, answer), ...arrays];
}

/** The scan's files, one after another. */
async function* scanAsBytes(line: string, execute: Execute): AsyncGenerator<Part, void, undefined> {
  const folder = temporaryFolder(tmpdir());
  try {
    const answer = (await execute(line, folder.path)) as Answer;
    if (!answer.ok || answer.folder !== undefined) return yield `${answerJson(answer)}\n`;
    const { SCAN_FILES } = await import('@scantwin/driver');
    const files = await Promise.all(
      SCAN_FILES.map(async (name) => ({ name, size: (await stat(path.join(folder.path, name))).size })),
    );
    const bytes = files.reduce((sum, { size }) => sum + size, 0);
    yield headOf(bytes, { files }, answer);
    for (const { name } of files) yield* createReadStream(path.join(folder.path, name));
  } finally {
    folder.remove();
  }
}

/** All that a socket sends for one line. */
export async function* replyTo(line: string, execute: Execute): AsyncGenerator<Part, void, undefined> {
  const trimmed = line.trim();
  if (/^scan\s/i.test(trimmed) && /\sbinary$/i.test(trimmed))
    return yield* scanAsBytes(trimmed.slice(0, -'binary'.length), execute);
  const [, capture, form] =
    /^(capture\s+\S+(?:\s+latency)?|until\s+\S+(?:\s+edges|\s+preview)*)\s+(binary|lanes)$/i.exec(trimmed) ??
    [];
  const answer = await execute(capture ?? line);
  if (capture && answer?.ok && answer.lines)
    yield* linesAsBytes(answer, answer.lines, form.toLowerCase() === 'lanes' ? 'lanes' : 'codes');
  else if (capture && answer?.ok && answer.timedLines)
    yield* timedLinesAsBytes(answer, answer.picoseconds, answer.timedLines);
  else if (answer) yield `${answerJson(answer)}\n`;
}
