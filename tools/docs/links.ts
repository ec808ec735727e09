import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { anchors, linkTargets } from './markdown';

const INDEX = 'docs/README.md';

interface Link {
  readonly target: string;
  readonly file: string;
  readonly anchor?: string;
}

function relativeLinks(page: string): Link[] {
  return linkTargets(readFileSync(page, 'utf8'))
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => {
      const [name, anchor] = decodeURIComponent(target).split('#');
      return { target, anchor, file: name === '' ? page : path.posix.join(path.posix.dirname(page), name) };
    });
}

function brokenLinks(page: string): string[] {
  return relativeLinks(page).flatMap(({ target, file, anchor }) => {
    if (!existsSync(file)) return [`${page}: the link to ${target} finds no file`];
    if (anchor && file.endsWith('.md') && !anchors(readFileSync(file, 'utf8')).includes(anchor))
      return [`${page}: the link to ${target} finds no such heading`];
    return [];
  });
}

/** Each link in the repository's Markdown files that leads nowhere, and each page that the manual's index leaves out. */
export function linkProblems(): string[] {
  const list = ['ls-files', '--cached', '--others', '--exclude-standard', '*.md'];
  const pages = execFileSync('git', list, { encoding: 'utf8' }).split('\n').filter(existsSync);
  const indexed = new Set([INDEX, ...relativeLinks(INDEX).map(({ file }) => file)]);
  const unlisted = pages.filter((page) => page.startsWith('docs/') && !indexed.has(page));
  return [...pages.flatMap(brokenLinks), ...unlisted.map((page) => `${INDEX} has no link to ${page}`)];
}
