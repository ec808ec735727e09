import { entrySteps, wordSteps } from '../lists/entries';
import { delayUnitOf, type Entry, givenColumns, inferColumns } from '../lists/roles';
import { listed, quoted, refusal, type TraceStep } from '../trace';
import { evaluate, numberOf } from './expression';
import { declare, namesDeclared, type Part, statementEnd, tableIn, TOP_LEVEL } from './outline';
import { type Context, namedColumns, withCommentedWaits } from './table';
import { closingOf, inside, isName, opens, splitAt, textOf, type Token } from './tokens';

interface Call {
  /** With its object, as in `afe.write`. */
  readonly name: string;
  readonly line: number;
  readonly given: readonly (readonly Token[])[];
}

const DELAY = /delay|sleep|wait_?[mun]s|wait$/i;
const MESSAGE = /print|^puts$|(^|[_.])v?log|^(dev|pr)_(dbg|debug|info|warn|err)|assert|^sizeof$|MS_TO_TICKS/i;
const READ = /(?<!th|sp)read|(^|[_.])rd($|_)/i;
const BUS = /(^|_)spi\d*[_.](init|begin|open|setup|close|end)$|SpiDev$|mutex/i;
const NOT_A_WRITE =
  /gpio|pin|digital|update|modify|rmw|bits?(_|$)|mask|clear|verify|check|expect|poll|i2c|uart/i;
const WRITE = /wr|send|spi|reg|xfer|transfer|put|poke|tx|set$|^afe$|^w$/i;
const PAGE = /(set|select|sel)_?(page|bank)$|(page|bank)(_?select)?$/i;
const KEYWORD = /^(if|for|while|switch|return|void)$/;
const MAX_CALLS = 100_000;

export function callsIn(tokens: readonly Token[]): Call[] {
  return tokens.flatMap((token, at) => {
    if (
      !isName(token) ||
      KEYWORD.test(token.text) ||
      tokens[at + 1]?.text !== '(' ||
      /^(BIT|_BV)$/.test(token.text)
    )
      return [];
    const isMethod = /^(\.|->|::)$/.test(tokens[at - 1]?.text ?? '');
    const name = isMethod ? `${tokens[at - 2]?.text}.${token.text}` : token.text;
    // Python's spidev takes the bytes as a list.
    const given = splitAt(inside(tokens, at + 1), ',').flatMap((argument) =>
      argument[0]?.text === '[' && closingOf(argument, 0) === argument.length - 1
        ? splitAt(inside(argument, 0), ',')
        : [argument],
    );
    return [{ name, line: token.line, given }];
  });
}

type Kind = 'write' | 'delay' | 'page' | 'harmless' | 'unknown';

/** What a call does is told from its name. A name that contains "write" always counts as a write. */
function kindOf({ name, given }: Call): Kind {
  const saysWrite = /wr(ite|_|$)|send|modify/i.test(name);
  if (!saysWrite && [MESSAGE, READ, BUS].some((pattern) => pattern.test(name))) return 'harmless';
  if (NOT_A_WRITE.test(name) || given.length === 0) return 'unknown';
  if (DELAY.test(name) && !saysWrite)
    return given.length === 1 || name === 'usleep_range' ? 'delay' : 'unknown';
  if (
    PAGE.test(name) &&
    (given.length === 1 || (given.length === 2 && !saysWrite && /^[&a-z]/.test(textOf(given[0]))))
  )
    return 'page';
  return WRITE.test(name) ? 'write' : 'unknown';
}

const isWrite = (call: Call): boolean => kindOf(call) === 'write';

/** A first argument that is a variable is the device. */
function withoutDevice({ given }: Call, { constants }: Context): Call['given'] {
  const isDevice =
    given.length > 1 && /^[&*]?[a-z_][\w.>-]*$/.test(textOf(given[0])) && !evaluate(given[0], constants);
  return given.slice(isDevice ? 1 : 0);
}

/** Whether a function writes values of its own. One that only passes on what it is given, or walks a table, does not. */
export function hasOwnWrites({ body }: Part, context: Context): boolean {
  const isFixed = (argument: readonly Token[]): boolean =>
    evaluate(argument, context.constants) !== undefined ||
    !argument.some((token) => isName(token) && /[a-z]/.test(token.text));
  return callsIn(body).some((call) => {
    const given = withoutDevice(call, context);
    const isByte = given.length === 1 && Number(evaluate(given[0], context.constants)?.value) <= 0xff;
    return isWrite(call) && given.every(isFixed) && !isByte;
  });
}

function waitOf({ name, line, given }: Call, { constants, notes }: Context): TraceStep {
  const [time = []] = given;
  const ticks = callsIn(time).find((call) => /MS_TO_TICKS/i.test(call.name));
  const count = /^\d+\.\d+$/.test(textOf(time))
    ? Number(textOf(time))
    : Number(numberOf(ticks?.given[0] ?? time, constants, line).value);
  const known: readonly (readonly [RegExp, number])[] = [
    [/(^|[._])(usleep|udelay)|delayus$/i, 1e-6],
    [/(^|[._])ndelay/, 1e-9],
    [/(^|[._])(msleep|mdelay)|^(delay|HAL_Delay|osDelay|Sleep)$|[dD]elayms$/, 1e-3],
    [/^(time\.|s)?sleep$/, 1],
  ];
  const unit = ticks
    ? 1e-3
    : (known.find(([pattern]) => pattern.test(name))?.[1] ?? delayUnitOf(name, notes));
  return { kind: 'wait', line, seconds: count * unit };
}

/** A statement with no call that sends nothing. In a function, `SPDR = 3` is a write to the hardware. */
const isIdle = (statement: readonly Token[], { name }: Part): boolean =>
  /^(;|return\b|import |from |\w+[ *]+\w|\(void\)|\w+:;?$|\w+:return|(spi\.)?[a-z]\w*=)/.test(
    textOf(statement),
  ) ||
  (name === TOP_LEVEL && statement[1]?.text === '=');

/** The calls that a function makes, in order, with those of the file's other functions in their places. */
function callsMade(part: Part, context: Context, callers: readonly Part[], made: Call[]): void {
  const { body } = part;
  const parts = context.parts.filter(({ kind }) => kind === 'function');
  for (let at = 0; at < body.length;) {
    let statement = body.slice(at, statementEnd(body, at));
    at += statement.length;
    declare(statement, context);
    const [first] = statement;
    const refuse = (problem: string): Error =>
      refusal(
        first.line,
        `${quoted(textOf(statement))} ${problem}`,
        'keep only the writes and the delays, or run the program with "scantwin exec"',
      );
    const matters = (tokens: readonly Token[]): boolean =>
      callsIn(tokens).some((call) => kindOf(call) !== 'harmless');
    // A block, or the do { } while (0) of a macro, runs once.
    const isOnce = first.text === 'do' && textOf(body.slice(at, at + 4)) === 'while(0)';
    if (first.text === '{' || isOnce) {
      callsMade({ ...part, body: inside(statement, isOnce ? 1 : 0) }, context, callers, made);
      at += isOnce ? 4 : 0;
      continue;
    }
    if (first.text === 'def' && made.length === 0) continue;
    if (first.text === 'if' && opens(statement[1])) {
      // A test of a write's result may leave the function, which is not the case that is replayed.
      const condition = inside(statement, 1);
      const isOfResult =
        matters(condition) || /^!?\(?(ret|rc|err|res|status|r\b|ok)/i.test(textOf(condition));
      if (!isOfResult || matters(statement.slice(closingOf(statement, 1))))
        throw refuse('depends on a condition');
      if (/&&/.test(textOf(condition)) && callsIn(condition).length > 1)
        throw refuse('depends on a condition');
      statement = condition;
    } else if (/^(if|else|for|while|do|switch|goto|def|try|with)$/.test(first.text))
      throw refuse('changes the order of the calls');
    else if (callsIn(statement).length === 0 && !isIdle(statement, part)) throw refuse('is not a call');
    if (tableIn(statement) || (statement.some(({ text }) => text === '?') && callsIn(statement).length > 1))
      throw refuse('is not a call with fixed numbers');

    for (const call of callsIn(statement)) {
      const own = parts.find(({ name }) => name === call.name);
      if (
        own &&
        call.given.length <= 1 &&
        !DELAY.test(call.name) &&
        isSequence(own, context) &&
        withoutDevice({ ...call, given: [...call.given, []] }, context).length === 1
      ) {
        if (callers.includes(own) || made.length > MAX_CALLS) throw refuse('never ends');
        callsMade(own, context, [...callers, own], made);
      } else if (kindOf(call) === 'unknown') throw refuse('is neither a write nor a delay');
      else if (kindOf(call) !== 'harmless') made.push(call);
    }
    if (first.text === 'return') return;
  }
}

/** Whether a function has writes of its own, or calls one that has. */
export function isSequence(part: Part, context: Context): boolean {
  const reached = new Set([part]);
  for (const { body } of reached)
    for (const { name } of callsIn(body))
      for (const other of context.parts)
        if (other.kind === 'function' && other.name === name) reached.add(other);
  return [...reached].some((each) => hasOwnWrites(each, context));
}

/** A run of calls such as `afe_write(0x03, 0x02)` and `delay_ms(50)`. */
export function callSteps(part: Part, context: Context): TraceStep[] {
  const { options, constants, notes } = context;
  const calls: Call[] = [];
  callsMade(part, context, [part], calls);
  const writes = calls.filter(isWrite);
  if (writes.length === 0) return [];
  const targetOf = (call: Call): string =>
    `${call.name}(${[...call.given.slice(0, call.given.length - withoutDevice(call, context).length).map(textOf), `${withoutDevice(call, context).length} numbers`].join(', ')})`;
  const other = writes.find((call) => targetOf(call) !== targetOf(writes[0]));
  if (other)
    throw refusal(
      other.line,
      `it writes in two ways: ${listed([writes[0], other].map(targetOf))}`,
      "keep only the chip's writes, in one form",
    );

  const entries = writes.map((call): Entry => ({
    line: call.line,
    numbers: withoutDevice(call, context).map((argument) => numberOf(argument, constants, call.line)),
  }));
  const width = entries[0].numbers.length;
  const definition = context.parts.find(({ name }) => name === writes[0].name);
  const parameters = definition && width > 1 ? namesDeclared(definition.head).slice(-width) : [];
  const columns =
    givenColumns(options) ??
    namedColumns(parameters, definition?.line ?? part.line) ??
    inferColumns(entries, width);
  if (columns.length !== width)
    throw refusal(entries[0].line, `the call has ${width} numbers`, 'name each with --columns');
  for (const { name } of columns) context.columns.add(name);
  notes.push(`The writes are the calls of ${writes[0].name}`);
  const written =
    width === 1
      ? wordSteps(entries, { wordBits: options.wordBits }).map((step) => [step])
      : entrySteps(entries, columns, options, notes);

  let page: number | undefined;
  let next = 0;
  const steps = calls.flatMap((call): TraceStep[] => {
    if (kindOf(call) === 'delay') return [waitOf(call, context)];
    if (isWrite(call))
      return written[next++].map((step) =>
        step.kind === 'write' ? { ...step, page: step.page ?? page } : step,
      );
    if (width === 1)
      throw refusal(call.line, `${call.name} stands among whole frames`, 'write the frame that it sends');
    page = Number(numberOf(call.given.at(-1) ?? [], constants, call.line).value);
    return [];
  });
  return withCommentedWaits(steps, part, context);
}
