import { CORRECT_IT, quoted, refusal, type Row } from '../trace';

/** Blanks out C's block comments, and keeps the lines where they are. */
export function withoutBlockComments(text: string): string {
  let result = '';
  let at = 0;
  for (let start = text.indexOf('/*'); start >= 0; start = text.indexOf('/*', at)) {
    const end = text.indexOf('*/', start + 2);
    if (end < 0) break;
    result += text.slice(at, start) + text.slice(start, end + 2).replace(/[^\n]/g, ' ');
    at = end + 2;
  }
  return result + text.slice(at);
}

/** Cells are separated by commas, semicolons, tabs or bars, or where a line has none of them, by spaces, `=` or `:`. */
export function cellsOf(text: string, marks = ',;\t|'): string[] {
  const cells = [''];
  // A separator at the end of a line makes no empty cell.
  const isMarked = /[,;\t|]/.test(text.trim().replace(/[,;]$/, ''));
  const line = isMarked
    ? text
    : text
        .trim()
        .replace(/[,;]$/, '')
        .replace(/^(\S+?) ?:(?= |0x)/, '$1 ');
  const separators = isMarked ? marks : ' =';
  let isQuoted = false;
  for (const character of line) {
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted || !separators.includes(character)) cells[cells.length - 1] += character;
    else cells.push('');
  }
  // A spreadsheet writes ="0x1F" to keep a cell as text.
  const trimmed = cells.map((cell) => cell.trim().replace(/^=/, ''));
  return separators === ' =' ? trimmed.filter(Boolean) : trimmed;
}

/** What a spreadsheet leaves where a formula failed. It starts like a comment, and would take its row with it. */
const FAILED_FORMULA = /^\s*"?(#(?:REF!|N\/A|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!))/;

function contentOf(text: string, line: number): string {
  const failed = FAILED_FORMULA.exec(text);
  if (failed) throw refusal(line, `${quoted(failed[1])} is not a number`, CORRECT_IT);
  if (/^\s*"?(#|\/\/|--|;\s*[a-z]{3}(?!.*;\s*\d)|sep=.$|[-=+|: ]{3,}$)/i.test(text)) return '';
  // Before the row's numbers, a "#" is part of a name.
  const start = /^[^\d]*#\w*[,;\t]/.test(text) ? text.indexOf('#') + 1 : 0;
  return (
    text.slice(0, start) +
    text
      .slice(start)
      .replace(/(#|\/\/|\s--\s).*/, '')
      .replace(/^(\s*\w+ +\w+) +;.*/, (all, code: string) => (/^\s*0x/i.test(code) ? code : all))
  );
}

/** A spreadsheet quotes a note of several lines. Its row is put on one line, and the other lines are left empty. */
const withNotesJoined = (text: string): string =>
  text.replace(/(?<=^|[,;\t])"[^"\n]{0,500}\n[^"]{0,2000}"(?=[,;\t]|$).*/gm, (row) =>
    /\n[^"]*[,;\t] *0x/.test(row) ? row : row.replaceAll('\n', ' ') + row.replace(/[^\n]/g, ''),
  );

/** The lines that hold something besides comments. */
export function rowsOf(text: string): Row[] {
  const lines = withNotesJoined(withoutBlockComments(text))
    .split('\n')
    .map((line, index) => contentOf(line, index + 1));
  // Where the comma is the decimal mark, a spreadsheet parts all cells by semicolons, and quotes no comma.
  const filled = lines.filter((line) => line.trim() !== '');
  const isCommaText = !filled.at(0)?.includes(',') && filled.every((line) => /;[^;]*;/.test(line));
  return lines
    .map((line, index) => ({ line: index + 1, cells: cellsOf(line, isCommaText ? ';' : undefined) }))
    .filter(({ cells }) => cells.some(Boolean));
}
