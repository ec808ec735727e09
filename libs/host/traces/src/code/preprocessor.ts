import { InputError } from '@scantwin/diagnostics';
import { quoted, refusal } from '../trace';
import { evaluate } from './expression';
import { closingOf, type Doubt, isName, splitAt, type Token, tokenise } from './tokens';

interface Macro {
  readonly parameters?: readonly string[];
  readonly body: readonly Token[];
  readonly doubt?: Doubt;
}

/** One `#if`, with its `#elif` and `#else`. */
interface Branch {
  readonly line: number;
  isLive: boolean;
  wasTaken: boolean;
  doubt?: Doubt;
}

const MAX_TOKENS = 4_000_000;
const MAX_DEPTH = 64;
/** The longest entry is `{page, address, value}`. */
const MAX_ENTRY_TOKENS = 7;

/** Works out macros and conditions. Under a condition that the file does not settle, tokens are kept, and marked. */
class Preprocessor {
  /** A name that is known not to be defined has no macro. */
  private readonly macros = new Map<string, Macro | undefined>([['__cplusplus', undefined]]);
  private readonly branches: Branch[] = [];
  private made = 0;

  constructor(given: readonly string[]) {
    for (const definition of given) {
      const [, name, value = '1'] = /^(\w+)(?:=(.*))?$/.exec(definition) ?? [];
      if (!name) throw new InputError(`--define takes NAME, NAME=VALUE or NAME=, not ${quoted(definition)}`);
      this.macros.set(name, value === '' ? undefined : { body: tokenise(value).tokens });
    }
  }

  run(tokens: readonly Token[]): Token[] {
    const runs: Token[][] = [];
    let run: Token[] = [];
    for (const [index, token] of tokens.entries()) {
      if (
        /^#\s*include/.test(token.text) &&
        this.isLive &&
        /^[,{]$/.test(tokens[index - 1]?.text ?? '') &&
        tokens[index - 2]?.text !== '"C"'
      )
        throw refusal(
          token.line,
          'part of the table or function is in another file',
          'paste that file in its place',
        );
      if (token.text.startsWith('#')) {
        runs.push(this.expand(run, []));
        run = [];
        this.obey(token, tokens[index + 1]);
      } else if (this.isLive) run.push({ ...token, doubt: this.doubt });
    }
    const open = this.branches.at(-1);
    if (open) throw refusal(open.line, 'the condition has no #endif', 'give the whole file');
    const code = [...runs, this.expand(run, [])].flat();
    return code.some(({ text }) => text === '=' || text === '(') ? code : [...code, ...this.macroTables()];
  }

  /** A header may hold its table in a macro, for another file to use. */
  private macroTables(): Token[] {
    return [...this.macros].flatMap(([name, macro]) => {
      if (!macro || macro.parameters || macro.body[0]?.text !== '{' || macro.body.length <= MAX_ENTRY_TOKENS)
        return [];
      const token = (text: string): Token => ({ text, line: macro.body[0].line });
      return [token(name), token('='), ...this.expand([token(name)], []), token(';')];
    });
  }

  private get isLive(): boolean {
    return this.branches.every(({ isLive }) => isLive);
  }

  private get doubt(): Doubt | undefined {
    return this.branches.findLast(({ doubt }) => doubt)?.doubt;
  }

  private obey({ text, line }: Token, next: Token | undefined): void {
    const code = text.slice(1).replaceAll('\\\n', ' ');
    const [{ text: keyword }, ...rest] = tokenise(code, line).tokens;
    const name = rest.at(0)?.text ?? '';
    if (keyword.startsWith('if')) {
      const branch = { line, isLive: false, wasTaken: !this.isLive };
      // An include guard, or a default.
      const isGuard = keyword === 'ifndef' && /^#\s*define\s+(\w+)/.exec(next?.text ?? '')?.[1] === name;
      if (isGuard && !this.macros.has(name)) this.macros.set(name, undefined);
      const test = { ifdef: `defined ${name}`, ifndef: `!defined ${name}` }[keyword];
      this.branches.push(branch);
      this.enter(branch, test ? tokenise(test).tokens : rest, line);
    } else if (/^(elif|else|endif)$/.test(keyword)) {
      const branch = this.branches.at(-1);
      if (!branch) throw refusal(line, `#${keyword} has no #if`, 'give the whole file');
      if (keyword === 'endif') this.branches.pop();
      else this.enter(branch, keyword === 'else' ? [{ text: '1', line }] : rest, line);
    } else if (this.isLive && keyword === 'undef') {
      const macro = this.macros.get(name);
      this.macros.set(name, this.doubt && macro ? { ...macro, doubt: this.doubt } : undefined);
    } else if (this.isLive && keyword === 'define') {
      const end = /^\s*define\s+\w+\(/.test(code) ? closingOf(rest, 1) : 0;
      const parameters =
        end > 0
          ? rest
              .slice(2, end)
              .filter(isName)
              .map((token) => token.text)
          : undefined;
      this.macros.set(name, { parameters, body: rest.slice(end + 1), doubt: this.doubt });
    }
  }

  private enter(branch: Branch, condition: readonly Token[], line: number): void {
    const known: Token[] = [];
    for (let at = 0; at < condition.length; at++) {
      if (condition[at].text !== 'defined') {
        known.push(condition[at]);
        continue;
      }
      const isBracketed = condition[at + 1]?.text === '(';
      const name = condition[at + (isBracketed ? 2 : 1)]?.text ?? '';
      const macro = this.macros.get(name);
      const isKnown = this.macros.has(name) && !macro?.doubt;
      known.push({ text: isKnown ? String(Number(macro !== undefined)) : `"${name}"`, line });
      at += isBracketed ? 3 : 1;
    }
    const tokens = this.expand(known, []).map((token) =>
      this.macros.has(token.text) ? { ...token, text: '0' } : token,
    );
    const value = tokens.some(({ doubt }) => doubt) ? undefined : evaluate(tokens, new Map())?.value;
    const unknown = condition.find((token) => isName(token) && token.text !== 'defined')?.text ?? 'NAME';
    branch.isLive = !branch.wasTaken && value !== 0n;
    if (branch.isLive && (value === undefined || branch.doubt))
      branch.doubt = { line, name: value === undefined ? unknown : (branch.doubt as Doubt).name };
    branch.wasTaken ||= value !== undefined && value !== 0n;
  }

  private expand(tokens: readonly Token[], active: readonly string[]): Token[] {
    const result: Token[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const site = tokens[at];
      const macro = active.includes(site.text) ? undefined : this.macros.get(site.text);
      if (!macro || (macro.parameters && tokens[at + 1]?.text !== '(')) {
        result.push(site);
        continue;
      }
      const end = macro.parameters ? closingOf(tokens, at + 1) : at;
      const given = splitAt(tokens.slice(at + 2, end), ',').map((argument) => this.expand(argument, active));
      if (given.length !== (macro.parameters?.length ?? 0))
        throw refusal(
          site.line,
          `${site.text} is given ${given.length} arguments`,
          'give one for each parameter',
        );
      const body = macro.body.flatMap(
        ({ text }) =>
          given[macro.parameters?.indexOf(text) ?? -1] ?? [
            { text, line: site.line, doubt: macro.doubt ?? site.doubt, macro: site.macro ?? site.text },
          ],
      );
      this.made += body.length + 1;
      if (this.made > MAX_TOKENS || active.length > MAX_DEPTH)
        throw refusal(
          site.line,
          `the macros expand past the limit of ${MAX_TOKENS} tokens`,
          'give a smaller file',
        );
      for (const token of this.expand(body, [...active, site.text])) result.push(token);
      at = end;
    }
    return result;
  }
}

export const preprocess = (tokens: readonly Token[], defines: readonly string[] = []): Token[] =>
  new Preprocessor(defines).run(tokens);

/** The tokens must be compiled all or none, as under a condition round the whole file. */
export function refuseDoubts(tokens: readonly Token[]): void {
  const doubts = [...new Set(tokens.map(({ doubt }) => doubt))];
  const doubt = doubts.length > 1 ? doubts.findLast(Boolean) : undefined;
  if (doubt)
    throw refusal(
      doubt.line,
      `what is compiled depends on ${doubt.name}, which the file does not define`,
      `give --define ${doubt.name}, or --define ${doubt.name}= if it is not defined`,
    );
}
