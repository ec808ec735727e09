import { InputError } from '@scantwin/diagnostics';
import { isCArray, parseCArray } from './c-array';
import { isSigrok, parseSaleae, parseSigrok, saleaeHeading } from './captures';
import { parseList } from './list';
import { rowsOf } from './rows';
import { errorAt, type Row, type Trace, type TraceOptions } from './trace';

const MAX_LINE_LENGTH = 65_536;
const MAX_LINES = 1_000_000;
const MAX_CELLS = 8_000_000;

/** Rows and cells take many times the memory of their text, so they are counted before any is made. */
function checkSize(text: string): void {
  let [line, lineStart, cells] = [1, 0, 0];
  for (const { 0: mark, index } of text.matchAll(/[\n,;\t]|[ =]+|$/g)) {
    if (index - lineStart > MAX_LINE_LENGTH)
      throw errorAt(line, `it is longer than the limit of ${MAX_LINE_LENGTH} characters`);
    if (line > MAX_LINES && index < text.length)
      throw new InputError(`it has more than the limit of ${MAX_LINES} lines`);
    if (++cells > MAX_CELLS) throw new InputError(`it has more than the limit of ${MAX_CELLS} cells`);
    if (mark === '\n') [line, lineStart] = [line + 1, index + 1];
  }
}

/** An analyser's raw export: under a heading that names a clock or a channel, a time and then nothing but 0 and 1. */
function isPinLevels(rows: readonly Row[]): boolean {
  const heading = rows
    .slice(0, 20)
    .findIndex(({ cells }) => cells.some((cell) => /^(s?cl?k|logic|channel ?\d+|d\d+)$/i.test(cell)));
  const levels = rows.slice(heading + 1, heading + 1000).flatMap(({ cells }) => cells.slice(1));
  return heading >= 0 && levels.length > 0 && levels.every((cell) => cell === '0' || cell === '1');
}

const isScript = (rows: readonly Row[]): boolean =>
  rows.every(({ cells }) => /^[a-z]+$/.test(cells[0]) && !cells.some((cell) => /^addr/i.test(cell))) &&
  rows.some(({ cells }) => cells.length === 3 && /^(write|spi)$/.test(cells[0]));

function recognise(text: string, options: TraceOptions): Omit<Trace, 'name'> {
  checkSize(text);
  if (isSigrok(text)) return { format: 'sigrok', steps: parseSigrok(text, options) };
  if (isCArray(text)) return { format: 'C array', steps: parseCArray(text) };
  const rows = rowsOf(text);
  const heading = saleaeHeading(rows);
  if (heading) return { format: 'Saleae', steps: parseSaleae(rows, heading, options) };
  if (isPinLevels(rows))
    throw new InputError("it holds the levels of pins: add the analyser's SPI decoder, and export its words");
  try {
    return { format: 'list', steps: parseList(rows, options) };
  } catch (error) {
    throw isScript(rows) ? new InputError('it is a console script: give it to "scantwin run"') : error;
  }
}

/** Puts the file's name before a message about it. */
export const inFile = (name: string, error: unknown): unknown =>
  error instanceof InputError
    ? new InputError(`${name}${error.message.startsWith('line ') ? ',' : ':'} ${error.message}`)
    : error;

/** Tells the format from the text. */
export function parseTrace(text: string, name: string, options: TraceOptions = {}): Trace {
  try {
    const trace = recognise(text, options);
    if (trace.steps.length === 0) throw new InputError('there are no frames in it');
    return { name, ...trace };
  } catch (error) {
    throw inFile(name, error);
  }
}
