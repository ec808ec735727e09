import { commands } from '@scantwin/console';

const KEYWORDS = new Set(commands.map(({ usage }) => usage.split(' ')[0]));
const SAMPLE_LINES = 10_000;

/** The words of each line that holds more than a comment or a wait, which both kinds of file have. */
const tellingLines = (text: string, maxLines?: number): string[][] =>
  text
    .split('\n', maxLines)
    .map((line) => line.replace(/"[^"]*"|'[^']*'|#.*/g, (part) => (part.startsWith('#') ? '' : '""')))
    .map((line) => line.trim().toLowerCase().split(/\s+/))
    .filter(([first]) => first !== '' && first !== 'wait');

const isCommand = (words: readonly string[]): boolean =>
  KEYWORDS.has(words[0]) && (words[0] === 'fault' || !words.some((word) => /[,;]/.test(word)));

const isHeading = (words: readonly string[]): boolean =>
  words.some((word) => /^(addr|reg)/.test(word)) && !words.some((word) => /\d/.test(word));

/** Such as `0A` and `01`. A script would refuse the first, and take the second for decimal. */
const isBareHex = (word: string): boolean => /^(0[\da-f]|\d[a-f]|[a-f][\da-f])$/.test(word);

/** A log of a bus also says `write` and `read`. It shows itself by a heading, a read's value, or hex with no prefix. */
function isBusLog(lines: readonly (readonly string[])[]): boolean {
  const rows = isHeading(lines[0]) ? lines.slice(1) : lines;
  return (
    rows.every(([first, address = '']) => /^(write|read)$/.test(first) && /^(0x)?[\da-f]+$/.test(address)) &&
    (rows !== lines ||
      rows.some((words) => words.some(isBareHex) || (words[0] === 'read' && words.length > 2)))
  );
}

/**
 * Whether a text is meant for `run` and not for `check`. Most of its lines decide, so that a script with a typo in it gets
 * a script's message, and is not read as a list with a title.
 */
export function isScript(text: string): boolean {
  const lines = tellingLines(text, SAMPLE_LINES);
  if (lines.length === 0) return true;
  return 2 * lines.filter(isCommand).length >= lines.length && !isBusLog(lines);
}

/** A script cannot branch on HOME, so one that drives the motor counts on where the carriage is at power-up. */
export const movesCarriage = (script: string): boolean =>
  tellingLines(script).some(
    ([first, second]) => first === 'move' || (/^(pin|pulse)$/.test(first) && second === 'step'),
  );
