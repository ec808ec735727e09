import type { Literal } from '../numbers';
import { evaluate } from './expression';
import { closingOf, inside, isName, opens, splitAt, textOf, type Token } from './tokens';

/** A table's entries, or a function's body. */
export interface Part {
  readonly kind: 'table' | 'function';
  readonly name: string;
  readonly line: number;
  /** What stands before it: a table's type, or a function's parameters. */
  readonly head: readonly Token[];
  readonly body: readonly Token[];
}

export interface Outline {
  readonly parts: Part[];
  readonly constants: Map<string, Literal>;
  /** The members of each struct, by its tag and by its type's name. */
  readonly structs: Map<string, string[]>;
}

export const TOP_LEVEL = 'the top level';
const CONTROL = /^(if|else|for|while|do|switch)$/;

/** `a` and `b` in `uint8_t a, b;`. */
export const namesDeclared = (tokens: readonly Token[]): string[] =>
  splitAt(tokens, ';')
    .flatMap((declaration) => splitAt(declaration, ','))
    .map((declarator) => declarator.findLast(isName)?.text ?? '');

function addEnum(body: readonly Token[], constants: Outline['constants']): void {
  let next: Literal | undefined = { value: 0n };
  for (const [name, equals, ...value] of splitAt(body, ',')) {
    if (equals) next = evaluate(value, constants);
    if (!name || !next || name.doubt !== body[0].doubt) return;
    constants.set(name.text, next);
    next = { value: next.value + 1n };
  }
}

/**
 * Where a statement ends: at its semicolon, after its block, or, as in Python, at the end of a line where the next could
 * not go on with it.
 */
export function statementEnd(tokens: readonly Token[], start: number): number {
  let isAssigned = false;
  for (let at = start; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (text === ';') return at + 1;
    isAssigned ||= text === '=';
    const isBlock =
      text === '{' && !isAssigned && (at === start || /^(\)|else|do|const)$/.test(tokens[at - 1].text));
    if (opens(tokens[at])) at = closingOf(tokens, at);
    if (isBlock) return at + 1;
    const next = tokens.at(at + 1);
    const isOver = next && next.line > tokens[at].line && isName(next) && !CONTROL.test(tokens[start].text);
    if (
      isOver &&
      (/^[)\]:]$/.test(tokens[at].text) ||
        (isAssigned && /\w$/.test(tokens[at].text)) ||
        /^(import|from)$/.test(tokens[start].text))
    )
      return at + 1;
  }
  return tokens.length;
}

/** The table that a declaration initialises, if it does. */
export function tableIn(statement: readonly Token[]): Part | undefined {
  // C++ needs no equals sign.
  const brace = statement.findIndex(({ text }) => text === '{');
  const isDirect =
    brace > 1 && statement[brace + 1]?.text === '{' && /^[\w\]]/.test(statement[brace - 1].text);
  const [head, value] = isDirect
    ? [statement.slice(0, brace), statement.slice(brace)]
    : splitAt(statement, '=');
  if (!opens(value?.[0]) || head.length === 0) return undefined;
  const outer = inside(value, 0);
  // A std::array has one more pair of braces.
  const isWrapped =
    /std::array/.test(textOf(head)) && opens(outer[0]) && closingOf(outer, 0) === outer.length - 1;
  const body = isWrapped && opens(outer[1]) ? inside(outer, 0) : outer;
  if (value[0].text === '(' && !body.some(({ text }) => text === ',')) return undefined;
  const bracket = head.findLastIndex((token, at) => token.text === '[' && isName(head[at - 1]));
  const name = bracket > 0 ? head[bracket - 1] : head.findLast(isName);
  return { kind: 'table', name: name?.text ?? '', line: (name ?? head[0]).line, head, body };
}

/** Notes the types and constants that a statement declares. */
export function declare(statement: readonly Token[], { constants, structs }: Outline): void {
  const brace = statement.findIndex(({ text }) => text === '{');
  const [head, value] = splitAt(
    statement.filter(({ text }, at) => text !== ';' || at < statement.length - 1),
    '=',
  );
  const before = statement.slice(0, Math.max(brace, 0)).map(({ text }) => text);
  if (before.includes('enum') && !before.includes('=')) addEnum(inside(statement, brace), constants);
  else if (before.includes('struct') && !before.includes('=')) {
    const names = [...head.slice(0, brace), ...head.slice(closingOf(statement, brace))].filter(isName);
    for (const { text } of names.filter((name) => !/^(typedef|struct|static|const)$/.test(name.text)))
      structs.set(text, namesDeclared(inside(statement, brace)));
  } else if (value && /\bconst(expr)?\b|^[A-Z][A-Z\d_]*$/.test(textOf(head))) {
    const [name, literal] = [head[head.length - 1], evaluate(value, constants)];
    // One that is set twice, or on a condition, is no constant.
    if (literal && !constants.has(name.text) && value.every(({ doubt }) => !doubt))
      constants.set(name.text, literal);
    else constants.delete(name.text);
  }
}

/** Sorts a file's statements into tables, functions and declarations. The rest are the top level's, to be read as calls. */
export function outlineOf(tokens: readonly Token[]): Outline {
  const outline: Outline = { parts: [], constants: new Map(), structs: new Map() };
  const { parts } = outline;
  const loose: Token[] = [];
  // Entries that were cut out of their table, or JSON.
  if (opens(tokens[0]) && tokens[0].text !== '(') {
    const isWhole = tokens.slice(closingOf(tokens, 0) + 1).every(({ text }) => text === ';');
    const end = tokens.findLastIndex(({ text }) => text !== ';') + 1;
    parts.push({
      kind: 'table',
      name: '',
      line: tokens[0].line,
      head: [],
      body: isWhole ? inside(tokens, 0) : tokens.slice(0, end),
    });
    return outline;
  }
  for (let at = 0; at < tokens.length;) {
    if (/^(extern"C"|namespace \w+)\{$/.test(textOf(tokens.slice(at, at + 3))) || tokens[at].text === '}') {
      at += tokens[at].text === '}' ? 1 : 3;
      continue;
    }
    const statement = tokens.slice(at, statementEnd(tokens, at));
    at += statement.length;
    declare(statement, outline);
    const table = tableIn(statement);
    const bracket = statement.findIndex(({ text }) => text === '(');
    const brace = statement.findIndex(({ text }) => text === '{');
    const isDeclaration =
      isName(statement[0]) && !CONTROL.test(statement[0].text) && /^[\w*]/.test(statement[1]?.text ?? '');
    if (table) parts.push(table);
    else if (isDeclaration && bracket > 0 && brace > bracket && statement.at(-1)?.text === '}') {
      const { text: name, line } = statement[bracket - 1];
      parts.push({
        kind: 'function',
        name,
        line,
        head: inside(statement, bracket),
        body: inside(statement, brace),
      });
    } else if (
      statement[0].text === 'def' ||
      !isDeclaration ||
      bracket < 0 ||
      statement.some(({ text }) => text === '=')
    )
      loose.push(...statement, { ...statement[0], text: ';' });
  }
  if (loose.length > 0)
    parts.push({ kind: 'function', name: TOP_LEVEL, line: loose[0].line, head: [], body: loose });
  return outline;
}
