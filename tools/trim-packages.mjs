// Keeps an install of scantwin free of warnings. A user's npm ignores our "overrides" and "allowScripts", so the packages
// that would warn travel inside the tarball ("bundleDependencies"), where npm runs no install script. This takes two
// dependencies that scantwin never needs out of their manifests, so that they are neither packed nor asked for.
// It runs as "postprepare" and "prepack", because npm also warns of a tarball that has a "prepare" script.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';

const UNUSED = [
  // Only Nest's FileTypeValidator loads it, and it wants Node 22.
  { owner: '@nestjs/common', kind: 'dependencies', name: 'file-type' },
  // A native speed-up for BullMQ's messages. Only this machine's binary would be packed, and a user's `npm ci` would fail.
  { owner: 'msgpackr', kind: 'optionalDependencies', name: 'msgpackr-extract' },
];

for (const { owner, kind, name } of UNUSED) {
  const file = new URL(`../node_modules/${owner}/package.json`, import.meta.url);
  const manifest = JSON.parse(readFileSync(file, 'utf8'));
  manifest[kind] = Object.fromEntries(Object.entries(manifest[kind] ?? {}).filter(([key]) => key !== name));
  // Renaming changes the folder's time, which makes npm read the manifest in place of its own record of the tree.
  const staged = new URL('package.json.new', file);
  writeFileSync(staged, `${JSON.stringify(manifest, null, 2)}\n`);
  renameSync(staged, file);
}
