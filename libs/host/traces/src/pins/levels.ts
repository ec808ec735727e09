import {
  columnOf,
  firstLines,
  type Heading,
  isComment,
  rowsUnder,
  separatorOf,
  split,
} from '../captures/csv';
import { stampIn, unitIn } from '../times';
import { type Form, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { chooseWires } from './channels';
import { hertzIn, isRealRate, PortDecoder } from './port';

const TIME = /^(time|t$|t ?[[(_]|samples?\b|(milli|micro|nano|pico)?seconds)/i;
const CHANNEL = /^(s?cl?k|logic|channel ?\d+|d\d+)$/i;
const SAMPLE_LINES = 200;
/** With no heading to go by, fewer rows of 0 and 1 could be a list. */
const MIN_BARE_ROWS = 32;

const isLevel = (cell: string | undefined): boolean => cell === '0' || cell === '1';

/** The line above the first row that has at least three levels, if those columns hold nothing else. */
function headingOf(lines: readonly string[]): Heading | undefined {
  const rows = lines
    .map((text, index) => ({ text, line: index + 1, cells: split(text, separatorOf(text)) }))
    .filter(({ text, cells }) => cells.some(Boolean) && !isComment(text) && !text.startsWith('META '));
  const start = rows.findIndex(({ cells }) => cells.filter(isLevel).length >= 3);
  if (start < 0) return undefined;
  const first = rows[start];
  const body = rows.slice(start, start + MIN_BARE_ROWS);
  if (first.cells.filter((_, at) => body.every(({ cells }) => isLevel(cells[at]))).length < 3)
    return undefined;
  const above = start > 0 ? rows[start - 1] : undefined;
  const separator = separatorOf(above?.cells.length === first.cells.length ? above.text : first.text);
  if (above && separatorOf(above.text) === separator && above.cells.length > 2) {
    const cells = split(above.text, separator);
    if (cells.some((cell) => /^(reg|addr|val|packet|type$)/i.test(cell))) return undefined;
    if (body.length === MIN_BARE_ROWS || cells.some((cell) => CHANNEL.test(cell) || TIME.test(cell)))
      return { line: above.line, cells, separator };
  }
  const cells = first.cells.map((_, at) => (body.every((row) => isLevel(row.cells[at])) ? 'logic' : 'time'));
  return body.length === MIN_BARE_ROWS ? { line: first.line - 1, cells, separator } : undefined;
}

function read(text: string, heading: Heading, options: TraceOptions): Reading {
  const preamble = firstLines(text, heading.line).join('\n');
  const time = columnOf(heading, TIME);
  const places = [...heading.cells.keys()].filter((place) => place !== time && heading.cells[place] !== '');
  // sigrok heads every column "logic", and gives the names in a comment.
  const named = /Channels \(\d+\/\d+\): (.*)/.exec(preamble)?.[1].split(/[,;\t] */);
  const channels = places.map((place, index) => ({
    name: heading.cells[place] === 'logic' ? (named?.[index]?.trim() ?? `D${index}`) : heading.cells[place],
  }));
  const namedAt = Math.max(1, heading.line);
  if (places.some((place) => /^time/i.test(heading.cells[place])))
    throw refusal(namedAt, 'each channel has its own column of times', 'export with one column of times');
  const wires = chooseWires(channels, options, namedAt);
  const port = new PortDecoder(wires);

  const rateHz = hertzIn(/sample ?rate:(.*)/i.exec(preamble)?.[1]);
  const timeName = heading.cells[time] ?? 'sample';
  // sigrok's "Time" is in a unit that it does not give.
  const plainUnit = named && timeName === 'Time' ? NaN : 1;
  const unitSeconds = /^sample/i.test(timeName) ? 1 / rateHz : (unitIn(timeName) ?? plainUnit);
  let [count, last, hasRepeats] = [0, -Infinity, false];
  let lastLevels = '';
  for (const { line, cells } of rowsUnder(text, heading)) {
    const levels = wires.map(({ index, name }) => {
      const cell = cells[places[index]] ?? '';
      if (/^[01xz]$/i.test(cell)) return cell.toLowerCase();
      throw refusal(line, `${name} is ${quoted(cell)}, and not 0 or 1`, 'export the digital channels');
    });
    const seconds = time < 0 ? count++ * (unitSeconds || 0) : stampIn(cells[time], unitSeconds || 0, line);
    if (seconds < last) throw refusal(line, 'the time runs backwards', 'give one capture, in order of time');
    hasRepeats ||= levels.join('') === lastLevels;
    [last, lastLevels] = [seconds, levels.join('')];
    port.sample(lastLevels, seconds, line);
  }
  // Rows count as samples only if those that change nothing have been kept.
  const isTimed = last !== 0 && (time >= 0 || hasRepeats) && (Number.isNaN(rateHz) || isRealRate(rateHz));
  return port.finish(isTimed, namedAt);
}

/** A CSV with a column for each pin, and a row for each sample or each change. */
export function levels(text: string, options: TraceOptions): Form | undefined {
  const heading = options.columns === undefined ? headingOf(firstLines(text, SAMPLE_LINES)) : undefined;
  return heading && { format: 'CSV of levels', read: () => read(text, heading, options) };
}
