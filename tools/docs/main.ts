// Rewrites the generated parts of the docs. With --check it changes nothing, and fails if any is stale.
// Either way, it fails if a link leads nowhere or the library's reference lacks an export.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { undocumentedExports } from './library';
import { linkProblems } from './links';
import { blocks, files } from './tables';

const BLOCK = /(<!-- generated: (\S+) ?(\S*) -->)[^]*?(<!-- end -->)/g;
const pages = readdirSync('docs', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

for (const file of new Set([...pages, ...Object.keys(files)])) {
  const old = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const text =
    files[file]?.() ??
    old.replace(
      BLOCK,
      (_, start: string, name: string, argument: string, end: string) =>
        `${start}\n\n${blocks[name](argument)}\n\n${end}`,
    );
  const fresh = await format(text, { ...(await resolveConfig(file)), filepath: file });
  if (fresh === old) continue;
  if (process.argv.includes('--check')) {
    console.error(`${file} is stale: run "npm run docs"`);
    process.exitCode = 1;
  } else {
    writeFileSync(file, fresh);
  }
}

for (const problem of [...linkProblems(), ...undocumentedExports()]) {
  console.error(problem);
  process.exitCode = 1;
}
