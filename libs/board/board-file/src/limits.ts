import { InputError } from '@scantwin/diagnostics';
import { CST, Lexer, Parser } from 'yaml';

/** The search for repeated keys takes the square of their number, hence the limit on tokens. */
export const BOARD_FILE_LIMITS = { bytes: 1 << 20, nesting: 16, aliases: 100, tokens: 20_000 } as const;

const LAYOUT: readonly (string | null)[] = ['space', 'newline', 'comment', 'scalar'];

/** Follows YAML's own parser token by token, so brackets in comments and strings neither count nor hide any. */
export function checkLimits(text: string, name: string): void {
  const { bytes, nesting, aliases, tokens } = BOARD_FILE_LIMITS;
  if (text.length > bytes) throw new InputError(`${name} is larger than the limit of ${bytes >> 20} MiB`);
  const parser = new Parser();
  let [tokensSeen, aliasesSeen] = [0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    const type = CST.tokenType(lexeme);
    if (!LAYOUT.includes(type) && ++tokensSeen > tokens)
      throw new InputError(`${name} has more than the limit of ${tokens} keys, values and marks`);
    if (type === 'alias' && ++aliasesSeen > aliases)
      throw new InputError(`${name} has more than the limit of ${aliases} aliases`);
    // The parser moves only as its output is taken.
    Array.from(parser.next(lexeme));
    if (parser.stack.filter((token) => 'items' in token).length > nesting)
      throw new InputError(`${name} is nested more than ${nesting} levels deep`);
  }
}
