import { InputError } from '@scantwin/diagnostics';
import { markedNumber } from './numbers';
import { withoutBlockComments } from './rows';
import { errorAt, quoted, type TraceStep, waitIn } from './trace';

const codeOf = (text: string): string => withoutBlockComments(text).replace(/\/\/.*|^[ \t]*#.*/gm, '');

export const isCArray = (text: string): boolean => /\{\s*(\.\w+\s*=\s*)?\w+\s*,/.test(codeOf(text));

/** C says what a bare number is, so there is nothing to guess. */
function cNumber(text: string, line: number): number {
  const bare = /^(\d+)u?l*$/i.exec(text)?.[1];
  const value = bare
    ? /^0[0-7]+$/.test(bare)
      ? parseInt(bare, 8)
      : Number(bare)
    : /^0[xb]/i.test(text)
      ? markedNumber(text)?.value
      : undefined;
  if (value === undefined)
    throw errorAt(line, `${quoted(text)} is not a number; names and expressions are not worked out`);
  return Number(value);
}

/** A table holds no time, so a comment that is only a wait counts as one. */
const WAIT_COMMENT = /(?:\/\*|\/\/) ?((?:wait|delay|sleep) [\d.e-]{1,24} ?[mnuµ]?s) ?(?:\*\/|$)/i;

const waitsIn = (text: string): TraceStep[] =>
  text
    .split('\n')
    .flatMap((content, index) => waitIn(WAIT_COMMENT.exec(content)?.[1] ?? '', index + 1) ?? []);

/** Which branch the compiler takes is not known, and the entries of both would be replayed. */
function refuseConditions(text: string, entries: readonly TraceStep[]): void {
  const lines = withoutBlockComments(text).split('\n');
  const code = codeOf(text).split('\n');
  let depth = 0;
  for (const [index, content] of lines.entries()) {
    const condition = /^\s*(#\s*(?:if|ifdef|ifndef|elif|else))\b/.exec(content)?.[1];
    const isBetween = index >= entries[0].line && index < entries[entries.length - 1].line;
    if (condition && (depth > 0 || isBetween))
      throw errorAt(
        index + 1,
        `${quoted(condition)} is not worked out: keep only the entries that are compiled`,
      );
    depth += code[index].split('{').length - code[index].split('}').length;
  }
}

/** An initialiser of `{address, value}` or `{page, address, value}` entries. */
export function parseCArray(text: string): TraceStep[] {
  const code = codeOf(text);
  const steps: TraceStep[] = [];
  let [line, counted] = [1, 0];
  for (const { 1: inside, index } of code.matchAll(/\{([^{}]*)\}/g)) {
    for (; counted < index; counted++) if (code[counted] === '\n') line++;
    // A struct's members end in semicolons; an entry's do not.
    if (inside.includes(';')) continue;
    const cells = inside
      .split(',')
      .map((cell) => cell.trim())
      .filter(Boolean);
    const numbers = cells.map((cell) => cNumber(cell.replace(/^\.\w+\s*=\s*/, ''), line));
    if (numbers.length !== 2 && numbers.length !== 3)
      throw errorAt(
        line,
        `an entry is {address, value} or {page, address, value}, and this one has ${numbers.length} number${numbers.length === 1 ? '' : 's'}`,
      );
    const members = cells.flatMap((cell) => /^\.\w+/.exec(cell) ?? []);
    if (members.length === 3 && !members.some((member) => /^\.(p|bank)/i.test(member)))
      throw errorAt(line, `an entry's third number is its page, and none of ${members.join(', ')} is that`);
    const field = (pattern: RegExp, place: number): number =>
      numbers.at(
        cells.some((cell) => pattern.test(cell)) ? cells.findIndex((cell) => pattern.test(cell)) : place,
      ) as number;
    steps.push({
      kind: 'write',
      line,
      page: numbers.length === 3 ? field(/^\.(page|bank)/i, 0) : undefined,
      address: field(/^\.(addr|reg)/i, -2),
      value: field(/^\.(val|dat)/i, -1),
    });
  }
  if (steps.length === 0) throw new InputError('there are no register writes in it');
  refuseConditions(text, steps);
  return [...steps, ...waitsIn(text)].sort((a, b) => a.line - b.line);
}
