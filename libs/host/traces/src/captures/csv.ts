import { quoted, refusal, type Row } from '../trace';

export interface Heading extends Row {
  readonly separator: string;
}

const MAX_TITLE_LINES = 40;
const HEAD_CHARACTERS = 1 << 18;

export const firstLines = (text: string, count = MAX_TITLE_LINES): string[] =>
  text.slice(0, HEAD_CHARACTERS).split('\n', count);

/** A spreadsheet's `#REF!` is no comment, and nor is a row of semicolons whose first cell is empty. */
export const isComment = (text: string): boolean =>
  /^\s*"?(#(?![A-Z/0]+[!?]|N\/A|##)|#{3,}(?![#,;\t])|;(?![\d-]|.*;\s*\d)|\/\/)/.test(text);

export const separatorOf = (text: string): string =>
  [...'\t;,|'].find((mark) => text.trim().includes(mark)) ?? ' ';

/** A quote counts only round a whole cell, because an analyser that shows ASCII writes a lone one. */
export function split(text: string, separator: string): string[] {
  if (separator === ' ')
    return text
      .trim()
      .split(/ +(?![[( ])/)
      .map((cell) => cell.replace(/^"(.*)"$/, '$1'));
  if (!text.includes('"')) return text.split(separator).map((cell) => cell.trim());
  const cell = new RegExp(
    `(?:^|[${separator}])(?: *=?"((?:[^"]|"")*)" *(?=[${separator}]|$)|([^${separator}]*))`,
    'g',
  );
  return [...` ${text}`.matchAll(cell)].map(([, inside, plain]) =>
    (inside?.replaceAll('""', '"') ?? plain).trim(),
  );
}

/** The first line near the top whose cells fit. An export has one separator, and its heading shows which. */
export function findHeading(
  text: string,
  fits: (cells: string[], text: string) => boolean,
): Heading | undefined {
  for (const [index, content] of firstLines(text).entries()) {
    const separator = separatorOf(content);
    const cells = split(content, separator);
    if (fits(cells, content)) return { line: index + 1, cells, separator };
  }
  return undefined;
}

/** The rows under a heading, one at a time, but for empty ones, comments and the heading said again. */
export function* rowsUnder(text: string, heading: Heading): Generator<Row> {
  const repeated = heading.cells.join();
  for (let [line, start] = [1, 0]; start < text.length; line++) {
    const next = text.indexOf('\n', start);
    const content = text.slice(start, next < 0 ? undefined : next);
    start += content.length + 1;
    if (line === heading.line || isComment(content)) continue;
    if (line < heading.line) {
      if (/^[\s"]*[-\d].*\b0x/i.test(content))
        throw refusal(line, `${quoted(content)} stands above the heading`, 'move it below, or remove it');
      continue;
    }
    const cells = split(content, heading.separator);
    if (!cells.some(Boolean) || (cells[0] === heading.cells[0] && cells.join() === repeated)) continue;
    if (cells.slice(heading.cells.length).some(Boolean))
      throw refusal(line, 'it has more cells than the heading', 'export the capture again, in hexadecimal');
    yield { line, cells };
  }
}

export const columnOf = ({ cells }: Row, pattern: RegExp): number =>
  cells.findIndex((cell) => pattern.test(cell));
