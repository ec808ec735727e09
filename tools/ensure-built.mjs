// Installs and builds whatever is missing or stale. It runs before anything is installed, so it imports only Node.
// File times only tell it when to ask Nx, which takes seconds to start. Nx's cache then decides what to build.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, utimesSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function modifiedMs(name) {
  const file = path.resolve(root, name);
  if (!existsSync(file)) return 0;
  const stats = statSync(file);
  if (!stats.isDirectory()) return stats.mtimeMs;
  const sources = readdirSync(file).filter((entry) => entry !== 'generated' && !entry.endsWith('.test.ts'));
  return Math.max(0, ...sources.map((entry) => modifiedMs(path.join(file, entry))));
}

function refresh({ stamp, sources, slackMs = 0, notice, command }) {
  if (modifiedMs(stamp) + slackMs >= Math.max(...sources.map(modifiedMs))) return;
  console.error(notice);
  const result = spawnSync(command, { cwd: root, shell: true, encoding: 'utf8', maxBuffer: 1 << 26 });
  if (result.status !== 0) {
    console.error(`${result.stdout}${result.stderr}\n"${command}" failed.`);
    process.exit(1);
  }
  // A file that comes from the cache may keep its old time.
  utimesSync(path.resolve(root, stamp), new Date(), new Date());
}

refresh({
  stamp: 'node_modules/.package-lock.json',
  sources: ['package-lock.json'],
  slackMs: 5000, // npm writes its own record of the tree just before the lock file
  notice: 'Installing packages...',
  // The last two undo what an outer `npm install -g` or `npm pack --dry-run` hands down.
  command: 'npm ci --include=dev --ignore-scripts --global=false --dry-run=false',
});
refresh({
  stamp: 'dist/jest.d.ts',
  sources: ['apps', 'libs', 'proto', 'tools', 'package.json', 'package-lock.json', 'tsconfig.base.json'],
  notice: 'Building...',
  command: 'npm run build',
});
