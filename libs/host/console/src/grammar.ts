import { type Chip, hostTimingSettings } from '@scantwin/chips';
import { catalogue, InputError, unknownName } from '@scantwin/diagnostics';
import { faultCatalogue } from '@scantwin/faults';
import type { Command } from './command';
import { commands } from './commands';

const MAX_WORDS = 64;

/** Words, or text in quotes, up to a `#`. A number and the unit after it are one word. */
export function wordsOf(line: string): string[] {
  const words: string[] = [];
  let count = 0;
  for (const [word, doubled, single] of line.matchAll(/"([^"]*)"|'([^']*)'|#|[^\s#]+/g)) {
    if (word === '#') break;
    if (++count > MAX_WORDS) throw new InputError(`the line has more than ${MAX_WORDS} words`);
    if (/^([mnuµ]?s|[km]?hz|m?v)$/i.test(word) && /^[\d.+-]/.test(words.at(-1) ?? ''))
      words[words.length - 1] += word;
    else words.push(doubled ?? single ?? word);
  }
  return words;
}

const grammar = commands.map((command) => {
  const parts = command.usage.split(' ');
  const keywords = parts.filter((part) => /^[a-z]/.test(part));
  const max = command.usage.includes('...') ? Infinity : parts.length - keywords.length;
  return { command, parts, keywords, min: parts.filter((part) => /^[A-Z]/.test(part)).length, max };
});

/** The command with the most keywords that the line starts with. */
export function match(words: readonly string[]): { command: Command; args: string[] } {
  let candidates = grammar;
  for (let depth = 0; ; depth++) {
    const longer = candidates.filter(
      ({ keywords }) => keywords[depth] === words[depth]?.toLowerCase() && depth < keywords.length,
    );
    const complete = candidates.find(({ keywords }) => keywords.length === depth);
    if (longer.length > 0) {
      candidates = longer;
    } else if (complete) {
      const args = words.slice(depth);
      if (args.length < complete.min || args.length > complete.max)
        throw new InputError(`usage: ${complete.command.usage}`);
      return { command: complete.command, args };
    } else {
      const valid = [...new Set(candidates.map(({ keywords }) => keywords[depth]))];
      if (depth >= words.length)
        throw new InputError(`"${words.join(' ')}" needs one of: ${valid.join(', ')}`);
      throw unknownName(depth === 0 ? 'command' : `kind of ${words[0]}`, words[depth], valid);
    }
  }
}

/** Whether an argument is a file or a folder. In `[FILE|latency]`, the word itself is neither. */
export function namesFile({ usage }: Command, args: readonly string[]): boolean {
  const places = usage.split(' ').filter((part) => !/^[a-z]/.test(part));
  return args.some((word, index) => {
    const [kind, ...keywords] = places[index]?.match(/\w+/g) ?? [];
    return (kind === 'FILE' || kind === 'DIR') && !keywords.includes(word.toLowerCase());
  });
}

/** What can follow the start of a line, for a prompt: the words that fit, and the part of one that has been typed. */
export function complete(line: string, chip: Chip): [string[], string] {
  const words = line.trimStart().split(/\s+/);
  const typed = words.pop() as string;
  const names: Readonly<Record<string, readonly string[]>> = {
    REGISTER: [...chip.table.fields, ...chip.table.bytes].map(({ name }) => name),
    NAME: Object.keys(chip.pins),
    SETTING: Object.keys(hostTimingSettings),
    KIND: Object.keys(faultCatalogue),
    INPUT: chip.inputs,
    ...(words[1] === 'diagnostic' && { CODE: Object.keys(catalogue) }),
  };
  const next = grammar
    .filter(({ keywords }) =>
      keywords.slice(0, words.length).every((keyword, index) => keyword === words[index]),
    )
    .flatMap(({ parts, keywords }) =>
      words.length < keywords.length ? [keywords[words.length]] : (names[parts[words.length]] ?? []),
    );
  return [[...new Set(next)].filter((word) => word.toLowerCase().startsWith(typed.toLowerCase())), typed];
}
