import { refusal } from '../trace';

/** A condition that the file does not settle. */
export interface Doubt {
  readonly line: number;
  readonly name: string;
}

export interface Token {
  readonly text: string;
  readonly line: number;
  /** Set if this is compiled only on a condition that the file does not settle. */
  readonly doubt?: Doubt;
  /** The macro that it came from. */
  readonly macro?: string;
}

export interface Source {
  /** A directive is one token, from its `#` to the end of its line. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
}

const TOKEN =
  /\/\*[^]*?(?:\*\/|$)|"""[^]*?(?:"""|$)|\/\/(?:\\\n|.)*|#(?:\\\n|\/\*[^]*?(?:\*\/|$)|.)*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\d+\.\d+\w*|\w+|<<|>>|[<>=!|+&]=|&&|\|\||->|::|\n|\S/g;
const DIRECTIVE =
  /^#\s*(include\s*[<"]|(if|ifdef|ifndef|elif|else|endif|define|undef|pragma|error|warning|line)\b)/;

/** C's tokens. A `#` that starts no directive starts a comment, as in Python. */
export function tokenise(text: string, firstLine = 1): Source {
  const [tokens, comments]: Token[][] = [[], []];
  let line = firstLine;
  for (const [found] of text.matchAll(TOKEN)) {
    const isProse =
      found.startsWith('#') &&
      (!DIRECTIVE.test(found) || (/^# (if|else|define) /.test(found) && !/[A-Z_\d]/.test(found)));
    if (found.startsWith('/*') && !found.endsWith('*/'))
      throw refusal(line, 'the comment never ends', 'close it');
    if (isProse || /^(\/[*/]|""")/.test(found)) comments.push({ text: found, line });
    else if (found !== '\n') tokens.push({ text: found, line });
    if (found.includes('\n')) line += found.split('\n').length - 1;
  }
  return { tokens, comments };
}

export const isName = (token: Token | undefined): boolean => /^[a-z_]\w*$/i.test(token?.text ?? '');
export const opens = (token: Token | undefined): boolean => /^[([{]$/.test(token?.text ?? '');
const closes = ({ text }: Token): boolean => /^[)\]}]$/.test(text);
const MAX_DEPTH = 64;

/** Where the bracket that opens at `start` closes. */
export function closingOf(tokens: readonly Token[], start: number): number {
  let depth = 0;
  for (let at = start; at < tokens.length && depth <= MAX_DEPTH; at++) {
    if (opens(tokens[at])) depth++;
    if (closes(tokens[at]) && --depth === 0) return at;
  }
  throw refusal(
    tokens[start].line,
    `"${tokens[start].text}" is not closed`,
    'give the whole table or function',
  );
}

/** What the bracket that opens at `start` holds. */
export const inside = (tokens: readonly Token[], start: number): Token[] =>
  tokens.slice(start + 1, closingOf(tokens, start));

/** Cuts at each `mark` that is outside brackets. A mark at the very end makes no empty part. */
export function splitAt(tokens: readonly Token[], mark: string): Token[][] {
  const parts: Token[][] = [];
  let start = 0;
  for (let at = 0; at < tokens.length; at++) {
    if (opens(tokens[at])) at = closingOf(tokens, at);
    else if (tokens[at].text === mark) {
      parts.push(tokens.slice(start, at));
      start = at + 1;
    }
  }
  return start < tokens.length ? [...parts, tokens.slice(start)] : parts;
}

export const textOf = (tokens: readonly Token[]): string =>
  tokens
    .map(({ text }, at) => (/^\w/.test(text) && /\w$/.test(tokens[at - 1]?.text ?? '') ? ` ${text}` : text))
    .join('');
