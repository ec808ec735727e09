import { withoutBlockComments } from '../lists/rows';
import { type Form, listed, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { callsIn, callSteps, hasOwnWrites, isSequence } from './calls';
import { outlineOf, type Part, statementEnd, tableIn, TOP_LEVEL } from './outline';
import { preprocess, refuseDoubts } from './preprocessor';
import { type Context, tableSteps } from './table';
import { tokenise } from './tokens';

/** An initialiser, or entries that were cut out of one. */
const TABLE = /=\s*([{[]|\(\s*\()|\{\s*\{|^\s*(\{|\[\s*[[{(]|\[\s*\w+\s*,)/;
/** A list's note may hold anything, but code has no line with a word after two numbers and no bracket before them. */
const LIST_ROW = /^[\w \t"]*?[,;\t]?(0x\w+[,;\t "]+){2}[a-z].*/gim;
const CALL = /^[ \t]*(\w+ *\|?= *|if *\( *)?[a-z_][\w.>-]*(\(.*\d.*\)\s*$| ?\(.*\)[ \w<!=)]*;)/im;

/** The tables that a function declares for itself. */
function localTables({ body }: Part): Part[] {
  const tables: Part[] = [];
  for (let at = 0; at < body.length;) {
    const statement = body.slice(at, statementEnd(body, at));
    at += statement.length;
    const table = tableIn(statement);
    if (table && (table.head.some(({ text }) => text === 'const') || table.body[0]?.text === '{'))
      tables.push(table);
  }
  return tables;
}

/** The tables and functions that could be what the host sends. A function that another calls is part of that one. */
function candidates(context: Context): Part[] {
  const functions = context.parts.filter(({ kind }) => kind === 'function');
  const sequences = functions.filter((part) => isSequence(part, context));
  const called = new Set(sequences.flatMap(({ body }) => callsIn(body).map(({ name }) => name)));
  const roots = sequences.filter(({ name }) => !called.has(name));
  const tables = [...context.parts.filter(({ kind }) => kind === 'table'), ...functions.flatMap(localTables)];
  // A struct of settings, or an array of names, is no table of writes.
  const isOfWrites = ({ body }: Part): boolean =>
    tables.length + roots.length === 1 || !/^[."]/.test(body.at(0)?.text ?? '.');
  return [...tables.filter(isOfWrites), ...roots].sort((a, b) => a.line - b.line);
}

function choose(context: Context): Part[] {
  const { options, parts, notes } = context;
  const found = candidates(context);
  const names = found.map(({ name }) => name);
  const chosen =
    options.only?.split(',').map((name) => {
      const [part, ...others] = new Set([...found, ...parts].filter((each) => each.name === name.trim()));
      refuseDoubts([part, ...others].flatMap((each) => each?.body ?? []));
      if (part) return part;
      throw refusal(
        1,
        `no table or function is called ${quoted(name)}`,
        `give --only one of ${listed(names)}`,
      );
    }) ?? found;
  refuseDoubts(
    [
      ...chosen,
      ...parts.filter(
        (part) =>
          part.kind === 'function' &&
          chosen.some(({ kind }) => kind === 'function') &&
          hasOwnWrites(part, context),
      ),
    ].flatMap(({ body }) => body),
  );
  if (options.only === undefined && found.length > 1)
    throw refusal(
      found[1].line,
      `there are ${found.length} tables or functions with writes (${listed(names)})`,
      `name those that are sent, in order, as in --only ${names[0]}`,
    );
  if (chosen.length === 0)
    throw refusal(
      parts.at(0)?.line ?? 1,
      'it has no table of writes, and no call such as afe_write(0x02, 0xC4) with fixed numbers',
      'give one of those, or run the program with "scantwin exec"',
    );
  const top = parts.find(({ name }) => name === TOP_LEVEL);
  // What stands outside every table and function may be entries that a typo has cut off.
  const stray =
    top &&
    !chosen.includes(top) &&
    top.body.find(
      ({ text }, at) =>
        /^[{\d]/.test(text) && /^[;,]$/.test(top.body[at - 1]?.text ?? ';') && !callsIn(top.body).length,
    );
  if (stray)
    throw refusal(stray.line, `${quoted(stray.text)} stands outside the table`, 'move it in, or remove it');
  const called = new Set(parts.flatMap(({ body }) => callsIn(body).map(({ name }) => name)));
  const rest = parts.filter((part) => !chosen.includes(part) && part !== top && !called.has(part.name));
  if (chosen[0].name && chosen[0] !== top) notes.push(`Read: ${listed(chosen.map(({ name }) => name))}`);
  if (rest.length > 0) notes.push(`Left out: ${listed(rest.map(({ name }) => name))}`);
  return chosen;
}

function read(text: string, options: TraceOptions): Reading {
  const { tokens, comments } = tokenise(text);
  const outline = outlineOf(preprocess(tokens, options.define));
  const context: Context = { ...outline, options, comments, notes: [], columns: new Set() };
  const steps = choose(context).flatMap((part) =>
    (part.kind === 'table' ? tableSteps : callSteps)(part, context),
  );
  return { steps, columns: [...context.columns], notes: [...new Set(context.notes)], waits: 'written' };
}

/** Tables and calls in C, or in a language that writes them as C does. Nothing is run. */
export function sourceCode(text: string, options: TraceOptions): Form | undefined {
  const code = withoutBlockComments(text)
    .replace(/(\/\/|#).*/g, '')
    .replace(LIST_ROW, '')
    .replace(/\n\s*\n/g, '\n');
  const format = TABLE.test(code) ? 'C array' : CALL.test(code) ? 'calls' : undefined;
  return format && { format, read: () => read(text, options) };
}
