import { secondsIn } from '../times';
import { CORRECT_IT, type Form, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { type Channel, chooseWires } from './channels';
import { hertzIn, isRealRate, PortDecoder } from './port';

const MAX_VECTOR_BITS = 64;

interface Token {
  readonly text: string;
  readonly line: number;
}

interface Variable extends Channel {
  readonly id: string;
  /** The bit's position in a vector's value, from the right. */
  readonly bit: number;
}

function* tokensOf(text: string): Generator<Token, undefined> {
  let line = 1;
  for (const [token] of text.matchAll(/\S+|\n/g)) {
    if (token === '\n') line++;
    else yield { text: token, line };
  }
}

function wordsToEnd(tokens: Iterator<Token, undefined>, keyword: Token): string[] {
  const words: string[] = [];
  for (let token = tokens.next().value; token?.text !== '$end'; token = tokens.next().value) {
    if (!token) throw refusal(keyword.line, `${quoted(keyword.text)} has no $end`, 'give the whole file');
    words.push(token.text);
  }
  return words;
}

/** Each bit of a vector is a channel, such as `bus[2]`. */
function variablesOf([, size, id, ...rest]: readonly string[], scope: string): Variable[] {
  const [, name, left, right] = /^(.*?) ?(?:\[(\d+):(\d+)\])?$/.exec(rest.join(' ')) ?? [];
  if (size === '1') return [{ name: name.replace(' [', '['), scope, id, key: id, bit: 0 }];
  const direction = Number(left) < Number(right) ? -1 : 1;
  return Array.from({ length: Number(size) <= MAX_VECTOR_BITS ? Number(size) : 0 }, (_, bit) => ({
    name: `${name}[${Number(right ?? 0) + direction * bit}]`,
    scope,
    id,
    bit,
  }));
}

function header(tokens: Iterator<Token, undefined>): {
  variables: Variable[];
  tickSeconds?: number;
  line: number;
} {
  const variables: Variable[] = [];
  const scopes: string[] = [];
  let [line, isTimed] = [1, true];
  let tickSeconds: number | undefined;
  for (let token = tokens.next().value; token; token = tokens.next().value) {
    // sigrok-cli may print the sample rate first.
    if (!token.text.startsWith('$') && token.line === 1) continue;
    if (!token.text.startsWith('$'))
      throw refusal(token.line, `${quoted(token.text)} is not a declaration`, CORRECT_IT);
    const words = wordsToEnd(tokens, token);
    const said = words.join(' ');
    if (token.text === '$enddefinitions') return { variables, line, ...(isTimed && { tickSeconds }) };
    if (token.text === '$scope') scopes.push(`${words[1]}.`);
    if (token.text === '$upscope') scopes.pop();
    if (token.text === '$timescale') tickSeconds = secondsIn(said);
    if (token.text === '$version' && said === 'scantwin') isTimed = false;
    if (token.text === '$comment' && said.includes('channels at '))
      isTimed = isRealRate(hertzIn(said.split('channels at ')[1]));
    if (token.text === '$var' && variables.length === 0) line = token.line;
    if (token.text === '$var') variables.push(...variablesOf(words, scopes.join('')));
  }
  throw refusal(line, 'the declarations have no $enddefinitions', 'give the whole file');
}

/** VHDL's weak levels count as the strong ones. */
const LEVELS: Readonly<Record<string, string>> = { '0': '0', '1': '1', l: '0', h: '1', z: 'z' };

function read(text: string, options: TraceOptions): Reading {
  const tokens = tokensOf(text);
  const { variables, tickSeconds, line: namedAt } = header(tokens);
  const wires = chooseWires(variables, options, namedAt);
  const chosen = wires.map(({ index }) => variables[index]);
  const port = new PortDecoder(wires);
  const levels = wires.map(() => 'x');
  let now = { ticks: 0, line: namedAt, hasChanged: false };
  const settle = (): void => {
    if (now.hasChanged) port.sample(levels.join(''), now.ticks * (tickSeconds ?? 0), now.line);
  };
  const change = (id: string | undefined, value: string): void => {
    for (const [place, variable] of chosen.entries()) {
      if (variable.id !== id) continue;
      // A short value is extended with 0, or with its first digit if that is x or z.
      const digit = value.at(-1 - variable.bit) ?? value[0].replace('1', '0');
      levels[place] = LEVELS[digit.toLowerCase()] ?? 'x';
      now.hasChanged = true;
    }
  };

  for (const token of tokens) {
    const { text: word, line } = token;
    if (/^#\d+(\.\d*)?$/.test(word)) {
      const ticks = Number(word.slice(1));
      if (ticks < now.ticks)
        throw refusal(line, 'the time runs backwards', 'give one dump, in order of time');
      if (ticks === now.ticks) continue;
      settle();
      now = { ticks, line, hasChanged: false };
    } else if (/^[01xzuwlh-]./i.test(word)) change(word.slice(1), word[0]);
    else if (/^b[01xzuwlh-]+$/i.test(word)) change(tokens.next().value?.text, word.slice(1));
    else if (/^[rs]/i.test(word)) tokens.next();
    else if (word === '$comment') wordsToEnd(tokens, token);
    else if (word === '$dumpoff')
      throw refusal(line, 'the dump is switched off here, so frames may be missing', 'dump without $dumpoff');
    else if (!/^\$(dumpvars|dumpall|dumpon|end)$/.test(word))
      throw refusal(line, `${quoted(word)} is neither a time nor a change`, CORRECT_IT);
  }
  settle();
  return port.finish(tickSeconds !== undefined, namedAt);
}

/** A value change dump (IEEE 1364), from a simulator or an analyser. */
export function vcd(text: string, options: TraceOptions): Form | undefined {
  const isDump = /^(META .*\n)?\s*\$(date|version|timescale|comment|scope|var)\s/.test(text.slice(0, 1000));
  return isDump ? { format: 'VCD', read: () => read(text, options) } : undefined;
}
