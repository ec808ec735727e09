// Follows a page of the manual as a reader would, and fails where the page is wrong: follow.ts PAGE FOLDER
//
//   ```sh                    each line is a command, and must succeed
//   ```console               each "$ " line is a command, and must print the lines below it; "..." stands for anything
//   ```console status="1"    the same, for commands that must end with that exit status
//   ```ts title="NAME"       is saved as the file NAME, whatever the language
//   ```diff title="NAME"     changes that file
//   ```console follow="no"   is left out, as it needs something that the page does in words
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { type CodeBlock, codeBlocks } from './markdown';

const [page, startFolder] = process.argv.slice(2);
let folder = path.resolve(startFolder);

function fail(problem: string): never {
  console.error(`${page}: ${problem}`);
  process.exit(1);
}

/** Gives what the command printed. A `cd` holds for the commands after it. */
function run(command: string, expectedStatus = 0): string {
  console.log(`$ ${command}`);
  const { status, output } = spawnSync('bash', ['-c', `exec 2>&1; trap 'pwd >&3' EXIT; ${command}`], {
    cwd: folder,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
  });
  const printed = stripVTControlCharacters(output[1] ?? '');
  process.stdout.write(printed);
  if (status !== expectedStatus) fail(`"${command}" ended with status ${status}, not ${expectedStatus}`);
  folder = output[3]?.trim() ?? folder;
  return printed;
}

const withLineEnds = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** A line of "..." stands for any number of lines, and "..." in a line for any text in that line. */
function patternOf(shown: readonly string[]): RegExp {
  const escape = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const lines = shown.map((line) =>
    line.trim() === '...'
      ? '(?:.*\n)*?'
      : `${line
          .split(/ ?\.\.\./)
          .map(escape)
          .join('.*')} *\n`,
  );
  return new RegExp(`^${lines.join('')}$`);
}

function runAndCompare({ lines, attributes }: CodeBlock): void {
  for (const step of withLineEnds(lines).split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.trimEnd().split('\n');
    const printed = run(command, Number(attributes.status ?? 0)).trimEnd();
    if (!patternOf(shown).test(printed && `${printed}\n`))
      fail(`"${command}" printed the above, and the page shows:\n${shown.join('\n')}`);
  }
}

function applyDiff(file: string, lines: readonly string[]): void {
  const without = (mark: string): string =>
    withLineEnds(lines.filter((line) => !line.startsWith(mark)).map((line) => line.slice(1)));
  const parts = readFileSync(file, 'utf8').split(without('+'));
  if (parts.length !== 2) fail(`the change fits ${file} in ${parts.length - 1} places, and must fit in one`);
  writeFileSync(file, parts.join(without('-')));
}

for (const block of codeBlocks(readFileSync(page, 'utf8'))) {
  const { language, lines, attributes } = block;
  if (attributes.follow === 'no') continue;
  const file = attributes.title && path.join(folder, attributes.title);
  if (file && language === 'diff') applyDiff(file, lines);
  else if (file) writeFileSync(file, withLineEnds(lines));
  else if (language === 'sh') for (const command of lines) run(command);
  else if (language === 'console') runAndCompare(block);
}
