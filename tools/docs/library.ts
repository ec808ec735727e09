// The reference of the TypeScript library, from the declarations and their comments.
import { readFileSync } from 'node:fs';
import ts from 'typescript';

const ENTRY_POINTS = ['libs/sdk/src/index.ts', 'libs/sdk/src/jest.ts'];
const PAGE = 'docs/typescript.md';
const MAX_UNSORTED_MEMBERS = 20;

interface Library {
  readonly checker: ts.TypeChecker;
  readonly exports: ReadonlyMap<string, ts.Symbol>;
}

function loadLibrary(): Library {
  const config: unknown = ts.readConfigFile('tsconfig.base.json', (file) =>
    readFileSync(file, 'utf8'),
  ).config;
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(ENTRY_POINTS, options);
  const checker = program.getTypeChecker();
  const symbols = ENTRY_POINTS.flatMap((file) =>
    checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file) as ts.Node) as ts.Symbol,
    ),
  );
  return { checker, exports: new Map(symbols.map((symbol) => [symbol.name, symbol])) };
}

let loaded: Library | undefined;
const library = (): Library => (loaded ??= loadLibrary());

const oneLine = (text: string): string => text.replace(/\s+/g, ' ');

/** As the source spells the member, without its body, its comments and `readonly`. */
function spelling(member: ts.Declaration): string {
  const text = member.getText();
  const body = ts.isMethodDeclaration(member) || ts.isGetAccessor(member) ? member.body : undefined;
  return oneLine(body ? text.slice(0, -body.getWidth()) : text)
    .replace(/\/\*.*?\*\/ |\b(readonly|async) /g, '')
    .replace(/^get (\w+)\(\)/, '$1')
    .replace(/\( /g, '(')
    .replace(/,? \)/g, ')')
    .replace(/[; ]+$/, '');
}

function exportedType(name: string): ts.Type {
  const { checker, exports } = library();
  const symbol = exports.get(name);
  if (!symbol) throw new Error(`${PAGE} describes ${name}, which the library does not export`);
  return checker.getDeclaredTypeOfSymbol(symbol);
}

/** The members of an exported union, in a block of code. */
export function variants(name: string): string {
  const { checker } = library();
  const lines = (exportedType(name) as ts.UnionType).types.map((variant) =>
    checker.typeToString(variant, undefined, ts.TypeFormatFlags.NoTruncation).replaceAll('readonly ', ''),
  );
  return ['```ts', `type ${name} =`, ...lines.map((line) => `  | ${line}`), '```'].join('\n');
}

/** A list of the members of an exported interface, inherited ones included. A long list is in alphabetical order. */
export function members(name: string): string {
  const { checker } = library();
  const all = [...checker.getPropertiesOfType(exportedType(name))];
  if (all.length > MAX_UNSORTED_MEMBERS) all.sort((a, b) => a.name.localeCompare(b.name, 'en'));
  return all
    .map((member) => {
      const [declaration] = member.declarations ?? [];
      const comment = oneLine(ts.displayPartsToString(member.getDocumentationComment(checker)));
      return `- \`${spelling(declaration)}\`${comment && `<br>${comment}`}`;
    })
    .join('\n');
}

/** Each export that the reference does not name. */
export function undocumentedExports(): string[] {
  const page = readFileSync(PAGE, 'utf8').replace(/<!-- generated[^]*?<!-- end -->/g, '');
  return [...library().exports.keys()]
    .filter((name) => !page.includes(`\`${name}\``))
    .map((name) => `${PAGE} does not describe the export ${name}`);
}
